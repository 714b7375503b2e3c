//! Reads the elements of an accessor where they lie, so that a count in a file never decides an allocation.
//!
//! The crate reads each component. Its iterator over whole elements is not used: that has no way to take a view that
//! was unpacked, and a test shows that it panics on an empty accessor.

use std::collections::HashMap;

use anyhow::{Context, Result, bail, ensure};
use bytes::Bytes;
use glam::{Mat4, Vec3, Vec4};
use gltf::accessor::Item;
use gltf::json::accessor::ComponentType::{self, F32, I8, I16, U8, U16, U32};
use gltf::json::accessor::sparse::Sparse;
use gltf::json::validation::Checked::Valid;
use gltf::json::{self, Index};

use super::document::{EXPORT_AGAIN, named};
use super::file::{File, part};

/// About what one replacement of a sparse accessor takes in memory.
const BYTES_PER_REPLACEMENT: usize = 48;

/// The value at the start of `bytes`.
fn component(kind: ComponentType, bytes: &[u8]) -> f64 {
    match kind {
        I8 => i8::from_slice(bytes).into(),
        U8 => u8::from_slice(bytes).into(),
        I16 => i16::from_slice(bytes).into(),
        U16 => u16::from_slice(bytes).into(),
        U32 => u32::from_slice(bytes).into(),
        F32 => f32::from_slice(bytes).into(),
    }
}

/// What an accessor is wanted for.
#[derive(Clone, Copy)]
pub enum Use {
    Indices,
    /// Elements of this many components, whose integers are normalised only if the accessor says so.
    Numbers(usize),
    /// Elements of the first or the second number of components, whose integers are always normalised.
    Shares(usize, usize),
}

fn wrong_type(index: Index<json::Accessor>) -> String {
    format!("accessor {index} has the wrong type for its use; {EXPORT_AGAIN}")
}

pub struct Accessor {
    pub count: usize,
    /// The components in each element.
    pub width: usize,
    kind: ComponentType,
    /// The stored value that stands for 1, if its integers are normalised.
    full_scale: Option<f64>,
    /// The elements and the bytes from each to the next. Without them all elements are zero.
    stored: Option<(Bytes, usize)>,
    /// The elements that a sparse accessor replaces, by their index.
    replaced: HashMap<usize, Bytes>,
}

impl Accessor {
    /// The accessor as the document describes it, without its elements.
    pub fn empty(file: &File, index: Index<json::Accessor>, wanted: Use) -> Result<Self> {
        let described = named(&file.document.accessors, index, "accessor")?;
        let (Valid(kind), Valid(shape)) = (described.component_type, described.type_) else {
            bail!(wrong_type(index))
        };
        let (kind, width) = (kind.0, shape.multiplicity());
        let (fits, is_normalised) = match wanted {
            Use::Indices => (width == 1 && matches!(kind, U8 | U16 | U32), false),
            Use::Numbers(wanted) => (width == wanted, described.normalized),
            Use::Shares(one, other) => (width == one || width == other, true),
        };
        ensure!(fits, wrong_type(index));
        let value_bits = 8 * kind.size() - usize::from(matches!(kind, I8 | I16));
        let full_scale = (is_normalised && kind != F32).then(|| 2f64.powi(value_bits as i32) - 1.0);
        let count = described.count.0 as usize;
        Ok(Self { count, width, kind, full_scale, stored: None, replaced: HashMap::new() })
    }

    pub fn open(file: &mut File, index: Index<json::Accessor>, wanted: Use) -> Result<Self> {
        let mut accessor = Self::empty(file, index, wanted)?;
        let (described, size) =
            (&file.document.accessors[index.value()], accessor.width * accessor.kind.size());
        let overrun = || format!("accessor {index} overruns its buffer; {EXPORT_AGAIN}");
        if let Some(view) = described.buffer_view {
            let bytes = file.view(view)?;
            let stride = file.document.buffer_views[view.value()].byte_stride;
            let stride = stride.map(|it| it.0).filter(|&it| it > 0).unwrap_or(size);
            ensure!(stride >= size, wrong_type(index));
            let last = accessor.count.checked_sub(1);
            let length = last.map_or(0, |last| last.saturating_mul(stride).saturating_add(size));
            let bytes =
                part(&bytes, described.byte_offset.unwrap_or_default(), length).with_context(overrun)?;
            accessor.stored = Some((bytes, stride));
        }
        if let Some(Sparse { count, indices, values, .. }) = &described.sparse {
            let Valid(kind) = indices.component_type else { bail!(wrong_type(index)) };
            let (kind, count) = (kind.0, count.0 as usize);
            let mut list = |view, offset, size: usize| {
                part(&file.view(view)?, offset, count.saturating_mul(size)).with_context(overrun)
            };
            let indices = list(indices.buffer_view, indices.byte_offset, kind.size())?;
            let values = list(values.buffer_view, values.byte_offset, size)?;
            file.allowance.spend(count * BYTES_PER_REPLACEMENT)?;
            let indices = indices.chunks(kind.size()).map(|index| component(kind, index) as usize);
            accessor.replaced = indices.zip(values.chunks(size).map(|it| values.slice_ref(it))).collect();
        }
        Ok(accessor)
    }

    /// The same accessor over `values` that have been unpacked. Unless they `were_integers`, none is normalised.
    pub fn holding(self, values: &[f32], were_integers: bool) -> Self {
        let bytes = Bytes::from_iter(values.iter().flat_map(|value| value.to_le_bytes()));
        let (stored, full_scale) = (Some((bytes, 4 * self.width)), self.full_scale.filter(|_| were_integers));
        Self { count: values.len() / self.width, kind: F32, full_scale, stored, ..self }
    }

    /// The first `N` components of an element. Those that it lacks are zero, as are elements past the end.
    fn element<const N: usize>(&self, index: usize) -> [f64; N] {
        let stored = self.stored.as_ref().filter(|_| index < self.count);
        let bytes = self.replaced.get(&index).map(|bytes| &bytes[..]);
        let bytes = bytes.or(stored.map(|(bytes, stride)| &bytes[index * stride..])).unwrap_or_default();
        let mut element = [0.0; N];
        for (part, bytes) in element.iter_mut().zip(bytes.chunks(self.kind.size())).take(self.width) {
            let value = component(self.kind, bytes);
            *part = self.full_scale.map_or(value, |full_scale| (value / full_scale).max(-1.0));
        }
        element
    }

    pub fn index(&self, index: usize) -> u32 {
        self.element::<1>(index)[0] as u32
    }

    pub fn vec3(&self, index: usize) -> Vec3 {
        self.element(index).map(|value| value as f32).into()
    }

    pub fn vec4(&self, index: usize) -> Vec4 {
        self.element(index).map(|value| value as f32).into()
    }

    pub fn matrix(&self, index: usize) -> Mat4 {
        Mat4::from_cols_array(&self.element(index).map(|value| value as f32))
    }
}
