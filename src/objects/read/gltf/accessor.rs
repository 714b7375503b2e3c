//! Reads the elements of an accessor where they lie, so that a count in a file never decides an allocation.

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};
use glam::{Mat4, Vec3, Vec4};

use super::buffers::{Buffers, Bytes};
use super::schema::{self, EXPORT_AGAIN, named};

/// About what one replacement of a sparse accessor takes in memory.
const BYTES_PER_REPLACEMENT: usize = 32;

#[derive(Clone, Copy, PartialEq)]
pub enum Component {
    I8,
    U8,
    I16,
    U16,
    U32,
    F32,
}

impl Component {
    /// From OpenGL's number for the type.
    pub fn from_code(code: u32) -> Option<Self> {
        let known =
            [(5120, Self::I8), (5121, Self::U8), (5122, Self::I16), (5123, Self::U16), (5125, Self::U32)];
        known
            .into_iter()
            .chain([(5126, Self::F32)])
            .find(|&(own, _)| own == code)
            .map(|(_, component)| component)
    }

    fn bytes(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::U32 | Self::F32 => 4,
        }
    }

    /// The stored value that stands for 1 in a normalised accessor.
    pub fn full_scale(self) -> f64 {
        match self {
            Self::I8 => i8::MAX.into(),
            Self::U8 => u8::MAX.into(),
            Self::I16 => i16::MAX.into(),
            Self::U16 => u16::MAX.into(),
            Self::U32 => u32::MAX.into(),
            Self::F32 => 1.0,
        }
    }

    fn is_index(self) -> bool {
        matches!(self, Self::U8 | Self::U16 | Self::U32)
    }

    /// The value at the start of `bytes`.
    fn read(self, bytes: &[u8]) -> f64 {
        let mut word = [0; 4];
        word[..self.bytes()].copy_from_slice(&bytes[..self.bytes()]);
        let bits = u32::from_le_bytes(word);
        match self {
            Self::I8 => (bits as i8).into(),
            Self::I16 => (bits as i16).into(),
            Self::U8 | Self::U16 | Self::U32 => bits.into(),
            Self::F32 => f32::from_bits(bits).into(),
        }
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

impl Use {
    /// The components in each element, and whether their integers are normalised. Nothing if `accessor` is unfit.
    pub fn layout_of(self, accessor: &schema::Accessor) -> Option<(Component, usize, bool)> {
        let component = Component::from_code(accessor.component_type)?;
        let widths = [("SCALAR", 1), ("VEC2", 2), ("VEC3", 3), ("VEC4", 4), ("MAT4", 16)];
        let (_, width) = widths.into_iter().find(|(shape, _)| *shape == accessor.shape)?;
        let (fits, is_normalised) = match self {
            Self::Indices => (width == 1 && component.is_index(), false),
            Self::Numbers(wanted) => (width == wanted, accessor.normalized),
            Self::Shares(one, other) => (width == one || width == other, true),
        };
        fits.then_some((component, width, is_normalised && component != Component::F32))
    }
}

pub fn wrong_type(index: usize) -> String {
    format!("accessor {index} has the wrong type for its use; {EXPORT_AGAIN}")
}

pub struct Accessor {
    pub count: usize,
    component: Component,
    width: usize,
    is_normalised: bool,
    /// The elements and the bytes from each to the next. Without them all elements are zero.
    stored: Option<(Bytes, usize)>,
    /// The elements that a sparse accessor replaces, by their index.
    replaced: HashMap<usize, Bytes>,
}

impl Accessor {
    pub fn open(buffers: &mut Buffers, index: usize, wanted: Use) -> Result<Self> {
        let described = named(&buffers.document.accessors, index, "accessor")?;
        let (component, width, is_normalised) =
            wanted.layout_of(described).with_context(|| wrong_type(index))?;
        let (count, size) = (described.count, width * component.bytes());
        let overrun = || format!("accessor {index} overruns its buffer; {EXPORT_AGAIN}");
        let mut accessor =
            Self { count, component, width, is_normalised, stored: None, replaced: HashMap::new() };
        if let Some(view) = described.buffer_view {
            let bytes = buffers.view(view)?;
            let stride = buffers.document.buffer_views[view].byte_stride.filter(|&it| it > 0).unwrap_or(size);
            ensure!(stride >= size, wrong_type(index));
            let length =
                count.checked_sub(1).map_or(0, |last| last.saturating_mul(stride).saturating_add(size));
            accessor.stored =
                Some((bytes.part(described.byte_offset, length).with_context(overrun)?, stride));
        }
        if let Some(schema::Sparse { count, indices, values }) = &described.sparse {
            let kind = Component::from_code(indices.component_type).filter(|kind| kind.is_index());
            let kind = kind.with_context(|| wrong_type(index))?;
            let mut part = |part: &schema::SparsePart, size: usize| {
                buffers
                    .view(part.buffer_view)?
                    .part(part.byte_offset, count.saturating_mul(size))
                    .with_context(overrun)
            };
            let (indices, values) = (part(indices, kind.bytes())?, part(values, size)?);
            buffers.allowance.spend(count * BYTES_PER_REPLACEMENT)?;
            for (place, index) in indices.chunks_exact(kind.bytes()).enumerate() {
                accessor.replaced.insert(
                    kind.read(index) as usize,
                    values.part(place * size, size).with_context(overrun)?,
                );
            }
        }
        Ok(accessor)
    }

    /// An accessor over values that have been unpacked, `width` to each element.
    pub fn of_floats(values: &[f32], width: usize) -> Self {
        let bytes = Vec::from_iter(values.iter().flat_map(|value| value.to_le_bytes()));
        Self {
            count: values.len() / width,
            component: Component::F32,
            width,
            is_normalised: false,
            stored: Some((bytes.into(), 4 * width)),
            replaced: HashMap::new(),
        }
    }

    /// The first `N` components of an element. Those that it lacks are zero, as are elements past the end.
    fn element<const N: usize>(&self, index: usize) -> [f64; N] {
        let stored = self.stored.as_ref().filter(|_| index < self.count);
        let bytes = self.replaced.get(&index).map(|bytes| &bytes[..]);
        let Some(bytes) = bytes.or(stored.map(|(bytes, stride)| &bytes[index * stride..])) else {
            return [0.0; N];
        };
        std::array::from_fn(|part| {
            let value = if part < self.width {
                self.component.read(&bytes[part * self.component.bytes()..])
            } else {
                0.0
            };
            if self.is_normalised { (value / self.component.full_scale()).max(-1.0) } else { value }
        })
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
