//! Drawing triangles to an image.
//!
//! The parent module says why the `unsafe` blocks are sound.

use anyhow::Result;
use ash::vk::{self, ImageLayout};
use bytemuck::Pod;

use super::Recorder;
use crate::gpu::{Binding, Buffer, Image, PipelineRecipe, Rect, Slice};

/// Three indices of 32 bits.
const TRIANGLE_INDEX_BYTES: u64 = 12;

/// Which vertices a draw takes.
pub enum Vertices<'a> {
    Count(u32),
    /// The buffer's first four words are the vertex count, the instance count, the first vertex and the first instance.
    Indirect(&'a Buffer),
    Indexed(Slice),
}

impl Recorder<'_> {
    /// Draws to `target` and `depth`. Whatever `draw` neither covers nor clears is left undefined.
    ///
    /// Any image that `draw` samples must have been used before, since its first use changes its layout,
    /// which is not allowed while drawing.
    pub fn draw(
        &mut self,
        target: &Image,
        depth: Option<&Image>,
        draw: impl FnOnce(&mut Canvas) -> Result<()>,
    ) -> Result<()> {
        self.use_image(target);
        let layout =
            target.0.swapchain_layout.map_or(ImageLayout::GENERAL, |_| ImageLayout::COLOR_ATTACHMENT_OPTIMAL);
        if target.0.swapchain_layout.is_some() {
            self.transition(target, ImageLayout::UNDEFINED, layout);
        }
        let attach = |image: &Image| {
            vk::RenderingAttachmentInfo::default()
                .image_view(image.0.view)
                .load_op(vk::AttachmentLoadOp::DONT_CARE)
        };
        let colour = [attach(target).image_layout(layout)];

        let depth = depth.map(|image| {
            self.use_image(image);
            // A swapchain's depth image is drawn in the layout that its owner takes it back in.
            if let Some(layout) = image.0.swapchain_layout {
                self.transition(image, ImageLayout::UNDEFINED, layout);
            }
            attach(image).image_layout(image.0.swapchain_layout.unwrap_or(ImageLayout::GENERAL))
        });
        let whole = Rect::whole(target.size());
        let mut info =
            vk::RenderingInfo::default().render_area(whole.raw()).layer_count(1).color_attachments(&colour);
        if let Some(depth) = &depth {
            info = info.depth_attachment(depth);
        }
        unsafe { self.gpu.device.cmd_begin_rendering(self.slot.commands, &info) };
        let mut canvas = Canvas { recorder: self, has_depth: depth.is_some() };
        canvas.frame(whole, whole);
        let drawn = draw(&mut canvas);
        unsafe { self.gpu.device.cmd_end_rendering(self.slot.commands) };
        if let Some(swapchain_layout) =
            target.0.swapchain_layout.filter(|&swapchain_layout| swapchain_layout != layout)
        {
            self.transition(target, layout, swapchain_layout);
        }
        drawn
    }
}

/// A target that is being drawn to.
pub struct Canvas<'a, 'b> {
    recorder: &'a mut Recorder<'b>,
    pub has_depth: bool,
}

impl Canvas<'_, '_> {
    /// Maps clip space to `viewport`, and clips later draws to `scissor`.
    pub fn frame(&mut self, viewport: Rect, scissor: Rect) {
        let (device, commands) = (&self.recorder.gpu.device, self.recorder.slot.commands);
        let ([x, y], [width, height]) = (viewport.corner.as_vec2().into(), viewport.size.as_vec2().into());
        let viewport = vk::Viewport { x, y, width, height, min_depth: 0.0, max_depth: 1.0 };
        unsafe {
            device.cmd_set_viewport(commands, 0, &[viewport]);
            device.cmd_set_scissor(commands, 0, &[scissor.raw()]);
        }
    }

    /// Makes an `area` transparent black, at a depth of 1. It may be empty.
    pub fn clear(&mut self, area: Rect) {
        if area.size.min_element() == 0 {
            return;
        }
        let far = vk::ClearValue { depth_stencil: vk::ClearDepthStencilValue { depth: 1.0, stencil: 0 } };
        let colour = vk::ClearAttachment::default().aspect_mask(vk::ImageAspectFlags::COLOR);
        let depth = vk::ClearAttachment::default().aspect_mask(vk::ImageAspectFlags::DEPTH).clear_value(far);
        let attachments = &[colour, depth][..1 + usize::from(self.has_depth)];
        let areas = [vk::ClearRect { rect: area.raw(), base_array_layer: 0, layer_count: 1 }];
        unsafe {
            self.recorder.gpu.device.cmd_clear_attachments(self.recorder.slot.commands, attachments, &areas)
        };
    }

    /// As [`Recorder::stage`].
    pub fn stage<T: Pod>(&mut self, values: &[T]) -> Result<Slice> {
        self.recorder.stage(values)
    }

    /// Draws triangles. The other arguments are as for [`Recorder::dispatch`].
    pub fn draw(
        &mut self,
        recipe: &PipelineRecipe,
        bindings: &[Binding],
        constants: &impl Pod,
        vertices: Vertices,
    ) -> Result<()> {
        let recorder = &mut *self.recorder;
        recorder.bind(recipe, bindings, bytemuck::bytes_of(constants))?;
        let (device, commands) = (&recorder.gpu.device, recorder.slot.commands);
        match vertices {
            Vertices::Count(count) => unsafe { device.cmd_draw(commands, count, 1, 0, 0) },
            Vertices::Indirect(counts) => unsafe {
                device.cmd_draw_indirect(commands, recorder.use_buffer(counts), 0, 1, 0)
            },
            Vertices::Indexed(Slice { buffer, offset, bytes }) => unsafe {
                device.cmd_bind_index_buffer(
                    commands,
                    recorder.use_buffer(&buffer),
                    offset,
                    vk::IndexType::UINT32,
                );
                // Empty slices are padded to 16 bytes, so only whole triangles count.
                device.cmd_draw_indexed(commands, (bytes / TRIANGLE_INDEX_BYTES * 3) as u32, 1, 0, 0, 0);
            },
        }
        Ok(())
    }
}
