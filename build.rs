//! Prepares what the program embeds: every stage in the folders of `shaders/` as SPIR-V, and a list of the narration.
//!
//! `shader!` finds a stage by its file name alone. An `#include` gives a path from `shaders/`, and a stage takes each
//! file only once. The compiler numbers the bindings, and each of their names becomes a function of `gpu::bind`. Each
//! struct that a stage shares with the host becomes one of `spirv::glsl`.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashSet};
use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use shaderc::{
    CompileOptions, Compiler, EnvVersion, OptimizationLevel, ResolvedInclude, ResourceKind, ShaderKind,
    SpirvVersion, TargetEnv,
};
use spirq::ReflectConfig;
use spirq::ty::{DescriptorType, ScalarType, StructType, Type};
use spirq::var::Variable;

/// Stages are compiled alone, so a fragment stage's bindings start here, clear of its vertex stage's.
const FIRST_FRAGMENT_BINDING: u32 = 16;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    list_narration(&out)?;
    compile_shaders(&out)
}

/// Writes a Rust expression: the caption key and the bytes of each recording.
fn list_narration(out: &Path) -> Result<()> {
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

/// Writes a `Shader` expression for each stage, and what their interfaces give the host.
fn compile_shaders(out: &Path) -> Result<()> {
    println!("cargo::rerun-if-changed=shaders");
    let (compiler, mut stages, mut interfaces) = (Compiler::new()?, HashSet::new(), Interfaces::default());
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
                let descriptors = interfaces.add(spirv.as_binary()).map_err(|e| format!("{stage}: {e}"))?;
                let fields = format!("name: {stage:?}, spirv: include_bytes!(\"{stage}.spv\")");
                let shader = format!("crate::spirv::Shader {{ {fields}, descriptors: &[{descriptors}] }}");
                fs::write(out.join(format!("{stage}.spv")), spirv.as_binary_u8())?;
                fs::write(out.join(format!("{stage}.rs")), shader)?;
            }
            Err(error) => error.to_string().lines().for_each(|line| println!("cargo::error={line}")),
        }
    }
    let function = |(id, name)| {
        let body = format!("super::Binding({id}, it.into())");
        format!("pub fn {name}(it: impl Into<super::Resource>) -> super::Binding {{ {body} }}\n")
    };
    fs::write(out.join("bind.rs"), String::from_iter(interfaces.names.iter().enumerate().map(function)))?;
    Ok(fs::write(out.join("glsl.rs"), String::from_iter(interfaces.structs.into_values()))?)
}

/// The options for one stage.
fn options() -> shaderc::Result<CompileOptions<'static>> {
    let mut options = CompileOptions::new()?;
    options.set_target_env(TargetEnv::Vulkan, EnvVersion::Vulkan1_2 as u32);
    // Later versions copy a block in a way that the optimiser keeps even if it is unused, and so has been given no binding.
    options.set_target_spirv(SpirvVersion::V1_3);
    options.set_optimization_level(OptimizationLevel::Performance);
    options.set_warnings_as_errors();
    // Keeps the names of resources, structs and members.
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

/// What all stages so far take from the host.
#[derive(Default)]
struct Interfaces {
    /// The names of resources. A place in this list is the name's id.
    names: Vec<String>,
    /// Rust's declaration of each struct, by its name.
    structs: BTreeMap<String, String>,
}

impl Interfaces {
    /// Takes in a stage, and returns its `Descriptor` expressions.
    fn add(&mut self, spirv: &[u32]) -> Result<String> {
        let entry_points = ReflectConfig::new().spv(reflectable(spirv)).ref_all_rscs(true).reflect()?;
        let (mut list, mut numbers) = (String::new(), HashSet::new());
        for variable in &entry_points[0].vars {
            self.add_structs(variable.ty())?;
            let Variable::Descriptor { name, desc_bind, desc_ty, ty, nbind } = variable else { continue };
            let name = ty.as_struct().map_or(name.clone(), |block| block.name().map(snake_case));
            let (name, number) = (name.ok_or("a resource has no name")?, desc_bind.bind());
            let kind = match desc_ty {
                _ if *nbind != 1 || !numbers.insert(number) => {
                    Err(format!("{name} has no one binding of its own"))?
                }
                DescriptorType::UniformBuffer() => "Uniform",
                DescriptorType::StorageBuffer(_) => "StorageBuffer",
                DescriptorType::UniformTexelBuffer() => "Texels",
                DescriptorType::CombinedImageSampler() => "SampledImage",
                DescriptorType::StorageImage(_) => "StorageImage",
                other => Err(format!("{name} is a {other:?}, which src/gpu cannot bind"))?,
            };
            let id = self.names.iter().position(|known| *known == name).unwrap_or(self.names.len());
            let fields = format!("name: {name:?}, id: {id}, number: {number}");
            list += &format!(
                "crate::spirv::Descriptor {{ {fields}, kind: crate::spirv::DescriptorKind::{kind} }},"
            );
            self.names.extend((id == self.names.len()).then_some(name));
        }
        Ok(list)
    }

    /// Takes in the structs within a type. Push constants that are just called `Pass` need none.
    fn add_structs(&mut self, ty: &Type) -> Result<()> {
        match ty {
            Type::Array(array) => self.add_structs(&array.element_ty),
            Type::Struct(own) => {
                if let Some(name) = own.name().filter(|&name| name != "Pass")
                    && let Some(declaration) = rust_struct(name, own)
                    && *self.structs.entry(name.into()).or_insert(declaration.clone()) != declaration
                {
                    return Err(
                        format!("another stage has a different struct called {name}; rename one").into()
                    );
                }
                own.members.iter().try_for_each(|member| self.add_structs(&member.ty))
            }
            _ => Ok(()),
        }
    }
}

/// A struct of the same layout, with assertions that it is so. None unless [`rust_type`] knows every member.
fn rust_struct(name: &str, glsl: &StructType) -> Option<String> {
    let (mut fields, mut checks, mut end, mut alignment) = (String::new(), String::new(), 0, 4);
    let padding = |from: usize, to: usize| {
        if from < to { format!("pub padding_{from}: [u8; {}], ", to - from) } else { String::new() }
    };
    for member in &glsl.members {
        let (field, offset, (ty, bytes)) = (member.name.as_ref()?, member.offset?, rust_type(&member.ty)?);
        fields += &format!("{}pub {field}: {ty}, ", padding(end, offset));
        checks += &format!("const _: () = assert!(std::mem::offset_of!({name}, {field}) == {offset});\n");
        (end, alignment) = (offset + bytes, alignment.max(bytes.next_power_of_two().min(16)));
    }
    fields += &padding(end, end.next_multiple_of(alignment));
    let derives = "#[repr(C)] #[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]";
    Some(format!("{derives}\npub struct {name} {{ {fields} }}\n{checks}"))
}

/// The name and the bytes of a number, a vector, a `mat4`, or an array of vectors with no gaps.
fn rust_type(ty: &Type) -> Option<(String, usize)> {
    let names = |scalar: &ScalarType| match scalar {
        ScalarType::Float { .. } => ("f32", "Vec"),
        ScalarType::Integer { is_signed: true, .. } => ("i32", "IVec"),
        _ => ("u32", "UVec"),
    };
    match ty {
        Type::Scalar(scalar) => Some((names(scalar).0.into(), 4)),
        Type::Vector(it) => {
            Some((format!("glam::{}{}", names(&it.scalar_ty).1, it.nscalar), 4 * it.nscalar as usize))
        }
        Type::Matrix(it) if (it.nvector, it.vector_ty.nscalar) == (4, 4) => Some(("glam::Mat4".into(), 64)),
        Type::Array(it) if it.element_ty.is_vector() => {
            let ((element, bytes), count) = (rust_type(&it.element_ty)?, it.nelement? as usize);
            (it.stride == Some(bytes)).then(|| (format!("[{element}; {count}]"), bytes * count))
        }
        _ => None,
    }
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
