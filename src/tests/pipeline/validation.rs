//! Fails a test during which Vulkan's validation layer speaks.

use std::sync::Once;

use glam::UVec2;

use crate::app::OfflineRenderer;
use crate::gpu::{Format, Gpu, Image, Shape, validation_messages};

/// A renderer whose validation layer has been shown to report mistakes.
pub fn validated_renderer() -> OfflineRenderer {
    static PROOF: Once = Once::new();
    PROOF.call_once(|| {
        let gpu = Gpu::headless().expect("the tests need a Vulkan device and the validation layer");
        // A mistake on purpose: one texel cannot have two mip levels. The image is never used.
        let (before, shape) =
            (validation_messages(), Shape { levels: 2, ..Shape::flat(Format::R8G8B8A8_UNORM, UVec2::ONE) });
        drop(Image::texture(&gpu, "invalid on purpose", shape));
        assert!(validation_messages() > before, "the validation layer is not active");

        // From here on, its messages appear in the output of the test that causes them.
        tracing_subscriber::fmt().with_max_level(tracing::Level::ERROR).with_test_writer().init();
    });
    let (check, renderer) = (MessageCheck::start(), OfflineRenderer::new().unwrap());
    check.assert_silent();
    renderer
}

/// The count of validation messages when a test took its renderer.
pub struct MessageCheck(u64);

impl MessageCheck {
    pub fn start() -> Self {
        Self(validation_messages())
    }

    /// Fails if there have been messages since, unless the test is failing already. The count is the whole
    /// process's, so a test that runs beside the one at fault fails too.
    pub fn assert_silent(&self) {
        let messages = validation_messages() - self.0;
        assert!(messages == 0 || std::thread::panicking(), "Vulkan validation gave {messages} messages");
    }
}
