# shellcheck shell=bash
# What the scripts share: asking for root, installing packages and providing the shader compiler.

project=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
target=$(readlink -m "${CARGO_TARGET_DIR:-$project/target}")

# The program loads these as it runs, so no build notices when they are missing.
# shellcheck disable=SC2034 # The scripts that source this file use it.
run_packages=(libvulkan1 libopenxr-loader1 libx11-6 libx11-xcb1 libxcursor1 libxi6 libxkbcommon-x11-0)

say() { printf '%s\n' "$*" >&2; }

die() {
  say "${0##*/}: $*"
  exit 1
}

# Answers every question with yes, also in the scripts that this one starts.
assume_yes() { export KERRSCOPE_YES=true; }

# ask_for_root TASK: returns only if the user agrees.
ask_for_root() {
  [[ ${CI:-} == true || ${KERRSCOPE_YES:-} == true ]] && return
  [[ -t 0 ]] || die "root is needed to $1. There is no terminal to ask on; pass --yes to agree."
  local answer
  read -r -p "Root is needed to $1. Go on? [y/N] " answer || true
  [[ $answer == [yY]* ]] || die "stopped, as root was not allowed."
}

as_root() {
  if ((EUID == 0)); then
    "$@"
  else
    command -v sudo >/dev/null || die "sudo is missing. As root, run: $*"
    sudo "$@"
  fi
}

installed() { [[ $(dpkg-query -W -f ' ${db:Status-Status}' "$1" 2>/dev/null) == *' installed'* ]]; }

# The version of a package that apt would install; nothing where it has none.
candidate() { LC_ALL=C apt-cache policy "$1" 2>/dev/null | sed -n '/(none)/d; s/^ *Candidate: //p'; }

# Whether a package is marked as optional, and apt has its lists and does not find it there.
is_skipped() {
  [[ $1 == *\? && -z $(candidate "${1%\?}") && -n $(apt-get indextargets --format x 'Created-By: Packages') ]]
}

# Installs those of the packages that are missing. One that ends in ? is skipped where it is not packaged.
install_packages() {
  if ! command -v apt-get >/dev/null; then
    say "This is not Debian or Ubuntu. If a later step fails, install your system's match for: ${*%\?}"
    return
  fi
  local package missing=() wanted=()
  for package; do
    installed "${package%\?}" || is_skipped "$package" || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ask_for_root "install ${missing[*]%\?}"
  # One dead third-party source fails the update, and need not stop the installation.
  as_root apt-get update -qq >&2 || say "Some package lists could not be updated."
  for package in "${missing[@]}"; do
    is_skipped "$package" || wanted+=("${package%\?}")
  done
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${wanted[@]}" >&2
}

# Whether this user needs sudo for the simulated headset's namespaces, as on Ubuntu 24.04.
namespaces_need_sudo() {
  ((EUID != 0)) && ! unshare --map-root-user --mount --net --pid --fork --mount-proc true 2>/dev/null
}

# merge_shaderc FOLDER: joins the system's static archives into one there, and proves that it compiles a shader.
# Debian 12's shared library fails to link, and its "combined" archive lacks glslang and SPIRV-Tools.
merge_shaderc() (
  cd "$1" || exit
  {
    echo "create merged.a"
    # Which of these exist differs from release to release.
    for name in shaderc_combined shaderc shaderc_util glslang MachineIndependent OSDependent HLSL OGLCompiler \
      GenericCodeGen SPIRV SPIRV-Tools-opt SPIRV-Tools; do
      archive=$(c++ -print-file-name="lib$name.a")
      if [[ $archive == /* ]]; then echo "addlib $(readlink -f "$archive")"; fi
    done
    printf 'save\nend\n'
  } | ar -M || exit
  c++ -x c++ - -x none merged.a -pthread -o check <<'END' || exit
#include <shaderc/shaderc.hpp>
int main() {
  shaderc::CompileOptions options;
  options.SetOptimizationLevel(shaderc_optimization_level_performance);
  auto spirv = shaderc::Compiler().CompileGlslToSpv("#version 450\nvoid main() {}", shaderc_compute_shader, "check", options);
  return spirv.GetCompilationStatus() != shaderc_compilation_status_success;
}
END
  ./check && rm check && mv merged.a libshaderc_combined.a
)

# Installs the given packages and all that a build needs, and sets SHADERC_LIB_DIR unless it is set.
prepare_build() {
  command -v cargo >/dev/null || PATH=${CARGO_HOME:-$HOME/.cargo}/bin:$PATH
  command -v cargo >/dev/null || die "cargo is missing. Install Rust with rustup, then run this again."
  local folder=$target/shaderc
  if [[ -n ${SHADERC_LIB_DIR:-} || -e $folder/libshaderc_combined.a || -e $folder/from-source ]]; then
    install_packages g++ "$@"
  else
    install_packages g++ 'libshaderc-dev?' 'glslang-dev?' 'spirv-tools?' 'spirv-tools-dev?' "$@"
    mkdir -p "$folder"
    if ! merge_shaderc "$folder" >"$folder/merge.log" 2>&1; then
      say "The system has no usable shaderc ($folder/merge.log), so it is built from source: about ten minutes."
      touch "$folder/from-source"
    fi
  fi
  if [[ -z ${SHADERC_LIB_DIR:-} ]]; then
    if [[ -e $folder/from-source ]]; then install_packages cmake make git python3; fi
    # Where this folder has no library, the crate builds its own and does not take the system's broken one.
    export SHADERC_LIB_DIR=$folder
  fi
}
