//! Prepares what the program embeds: every stage in the folders of `shaders/` as SPIR-V, and a list of the narration.
//!
//! `shader!` finds a stage by its file name alone. An `#include` gives a path from `shaders/`, and a stage takes each
//! file only once. The compiler numbers the bindings, and each of their names becomes a function of `gpu::bind`.

use std::cell::RefCell;
use std::collections::HashSet;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use shaderc::{
    CompileOptions, Compiler, EnvVersion, OptimizationLevel, ResolvedInclude, ResourceKind, ShaderKind,
    SpirvVersion, TargetEnv,
};
use spirq::ReflectConfig;
use spirq::ty::{DescriptorType, Type};
use spirq::var::Variable;

/// Stages are compiled alone, so a fragment stage's bindings start here, clear of its vertex stage's.
const FIRST_FRAGMENT_BINDING: u32 = 16;

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    list_narration(&out)?;
    compile_shaders(&out)
}

/// Writes a Rust expression: the caption key and the bytes of each recording.
fn list_narration(out: &Path) -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=assets/narration");
    let mut entries = Vec::new();
    for file in fs::read_dir("assets/narration")? {
        if let Some(key) = file?.file_name().to_string_lossy().strip_suffix(".ogg") {
            let path = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/assets/narration/{key}.ogg\")");
            entries.push(format!("({key:?}, include_bytes!({path})),\n"));
        }
    }
    entries.sort();
    Ok(fs::write(out.join("narration.rs"), format!("&[\n{}]", entries.concat()))?)
}

/// Writes a `Shader` expression for each stage, and the functions of `gpu::bind`.
fn compile_shaders(out: &Path) -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=shaders");
    let (compiler, mut stages, mut names) = (Compiler::new()?, HashSet::new(), Vec::new());
    for path in shader_files()? {
        let kind = match path.extension().and_then(|e| e.to_str()) {
            Some("comp") => ShaderKind::Compute,
            Some("vert") => ShaderKind::Vertex,
            Some("frag") => ShaderKind::Fragment,
            _ => continue,
        };
        let stage = path.file_name().unwrap_or_default().to_string_lossy();
        if !stages.insert(stage.to_string()) {
            return Err(format!("two stages in shaders/ are called {stage}; rename one").into());
        }
        let source = fs::read_to_string(&path)?;
        match compiler.compile_into_spirv(&source, kind, &stage, "main", Some(&options()?)) {
            Ok(spirv) => {
                fs::write(out.join(format!("{stage}.spv")), spirv.as_binary_u8())?;
                let descriptors =
                    descriptors(spirv.as_binary(), &mut names).map_err(|e| format!("{stage}: {e}"))?;
                let fields = format!("spirv: include_bytes!(\"{stage}.spv\"), descriptors: &[{descriptors}]");
                fs::write(
                    out.join(format!("{stage}.rs")),
                    format!("crate::spirv::Shader {{ name: {stage:?}, {fields} }}"),
                )?;
            }
            Err(error) => error.to_string().lines().for_each(|line| println!("cargo::error={line}")),
        }
    }
    let function = |(id, name)| {
        format!("pub fn {name}(it: impl Into<Resource>) -> Binding {{ Binding({id}, it.into()) }}\n")
    };
    Ok(fs::write(out.join("bind.rs"), String::from_iter(names.iter().enumerate().map(function)))?)
}

/// The options for one stage.
fn options() -> shaderc::Result<CompileOptions<'static>> {
    let mut options = CompileOptions::new()?;
    options.set_target_env(TargetEnv::Vulkan, EnvVersion::Vulkan1_2 as u32);
    // Later versions copy a block in a way that the optimiser keeps even if it is unused, and so has been given no binding.
    options.set_target_spirv(SpirvVersion::V1_3);
    options.set_optimization_level(OptimizationLevel::Performance);
    options.set_warnings_as_errors();
    // Keeps the names of resources, and of struct members, which a test holds against the host's structs.
    options.set_generate_debug_info();
    options.set_auto_bind_uniforms(true);
    for kind in
        [ResourceKind::Texture, ResourceKind::Image, ResourceKind::Buffer, ResourceKind::StorageBuffer]
    {
        options.set_binding_base_for_stage(ShaderKind::Fragment, kind, FIRST_FRAGMENT_BINDING);
    }
    let included = RefCell::new(HashSet::new());
    options.set_include_callback(move |name, _, _, _| {
        let is_new = included.borrow_mut().insert(name.to_owned());
        let content =
            if is_new { fs::read_to_string(Path::new("shaders").join(name)) } else { Ok(String::new()) };
        Ok(ResolvedInclude { resolved_name: name.to_owned(), content: content.map_err(|e| e.to_string())? })
    });
    Ok(options)
}

/// A stage's `Descriptor` expressions. An id is a place in `names`, which gains those that are new.
fn descriptors(spirv: &[u32], names: &mut Vec<String>) -> Result<String, Box<dyn Error>> {
    let entry_points = ReflectConfig::new().spv(reflectable(spirv)).ref_all_rscs(true).reflect()?;
    let (mut list, mut numbers) = (String::new(), HashSet::new());
    for variable in &entry_points[0].vars {
        let Variable::Descriptor { name, desc_bind, desc_ty, ty, nbind } = variable else { continue };
        let name =
            if let Type::Struct(block) = ty { block.name.as_deref().map(snake_case) } else { name.clone() };
        let (name, number) = (name.ok_or("a resource has no name")?, desc_bind.bind());
        let kind = match desc_ty {
            _ if *nbind != 1 || !numbers.insert(number) => {
                Err(format!("{name} is an array, or shares its binding"))?
            }
            DescriptorType::UniformBuffer() => "Uniform",
            DescriptorType::StorageBuffer(_) => "StorageBuffer",
            DescriptorType::UniformTexelBuffer() => "Texels",
            DescriptorType::CombinedImageSampler() => "SampledImage",
            DescriptorType::StorageImage(_) => "StorageImage",
            other => Err(format!("{name} is a {other:?}, which src/gpu cannot bind"))?,
        };
        let id = names.iter().position(|known| *known == name).unwrap_or(names.len());
        let kind = format!("crate::spirv::DescriptorKind::{kind}");
        list += &format!(
            "crate::spirv::Descriptor {{ name: {name:?}, id: {id}, number: {number}, kind: {kind} }},"
        );
        names.extend((id == names.len()).then_some(name));
    }
    Ok(list)
}

/// The reflector cannot evaluate logic on specialisation constants, so this leaves it out. No layout depends on it.
fn reflectable(spirv: &[u32]) -> Vec<u32> {
    const HEADER_WORDS: usize = 5;
    const OP_SPEC_CONSTANT_OP: u32 = 52;
    let (mut words, mut at) = (spirv.to_vec(), HEADER_WORDS);
    while let Some(&word) = words.get(at) {
        let end = at + (word >> 16) as usize;
        if word & 0xffff == OP_SPEC_CONSTANT_OP { drop(words.drain(at..end)) } else { at = end }
    }
    words
}

fn snake_case(name: &str) -> String {
    let words =
        name.chars().flat_map(|c| c.is_uppercase().then_some('_').into_iter().chain(c.to_lowercase()));
    String::from_iter(words).trim_start_matches('_').to_owned()
}

fn shader_files() -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for folder in fs::read_dir("shaders")? {
        let folder = folder?.path();
        if folder.is_dir() {
            for file in fs::read_dir(folder)? {
                files.push(file?.path());
            }
        }
    }
    Ok(files)
}
