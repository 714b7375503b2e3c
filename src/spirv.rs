//! Compiled shaders, as the build has embedded and reflected them.

use std::hash::{Hash, Hasher};

/// The structs and blocks that the shaders declare, under the same names and with the same layouts. The shaders explain
/// their members. Gaps are `padding` fields, so fill one with `..Default::default()`.
pub mod glsl {
    include!(concat!(env!("OUT_DIR"), "/glsl.rs"));
}

/// A compiled shader stage.
#[derive(Clone, Copy)]
pub struct Shader {
    pub name: &'static str,
    pub spirv: &'static [u8],
    pub descriptors: &'static [Descriptor],
}

/// A resource that a stage uses, as the build found it in the compiled code.
pub struct Descriptor {
    /// An image's name in the shader, or a block's in snake case.
    pub name: &'static str,
    /// Stands for the name. It is the same in every stage.
    pub id: u32,
    /// The binding that the compiler gave it.
    pub number: u32,
    pub kind: DescriptorKind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DescriptorKind {
    Uniform,
    StorageBuffer,
    /// A whole buffer, read through the texture cache four words at a time.
    Texels,
    SampledImage,
    StorageImage,
}

/// No two stages have the same name, so their bytes need not be compared.
impl PartialEq for Shader {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Shader {}

impl Hash for Shader {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

/// The stage that the build compiled from the file of this name, in any folder of `shaders/`.
#[doc(hidden)]
#[macro_export]
macro_rules! shader {
    ($name:literal) => {
        include!(concat!(env!("OUT_DIR"), "/", $name, ".rs"))
    };
}
