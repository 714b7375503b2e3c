//! Compiles the pipelines of one benchmark case for an AMD GPU. `scripts/shader-counts` runs this, and reads the
//! statistics that Mesa's RADV driver prints.
//!
//! RADV can compile for a card that is not there, but cannot draw on it. So lavapipe draws the case first, to find
//! which pipelines it needs.

use crate::app::offline::bench::{Bench, CASES};
use crate::gpu::{Gpu, Pipeline, Provider};
use crate::settings::Settings;
use anyhow::{Context, Result};
use ash::vk;
use glam::UVec2;

/// Chooses the device whose driver has this id.
struct Driver(vk::DriverId);

impl Provider for Driver {
    fn physical_device(&self, instance: &ash::Instance) -> Result<vk::PhysicalDevice> {
        let has_driver = |&device: &vk::PhysicalDevice| {
            let mut driver = vk::PhysicalDeviceDriverProperties::default();
            let mut all = vk::PhysicalDeviceProperties2::default().push_next(&mut driver);
            // SAFETY: a plain query of a live instance.
            unsafe { instance.get_physical_device_properties2(device, &mut all) };
            driver.driver_id == self.0
        };
        // SAFETY: the same.
        let devices = unsafe { instance.enumerate_physical_devices() }?;
        devices.into_iter().find(has_driver).with_context(|| {
            format!("Vulkan has no {:?} device; run this through scripts/shader-counts", self.0)
        })
    }
}

#[test]
#[ignore = "scripts/shader-counts runs it, with the drivers that it needs"]
fn compile_for_radv() -> Result<()> {
    let name = std::env::var("KERRSCOPE_CASE").unwrap_or("full".into());
    let case = CASES.into_iter().find(|case| case.name == name).with_context(|| {
        format!("`{name}` is no case; give one of {}", CASES.map(|case| case.name).join(", "))
    })?;
    let mut bench =
        Bench::new(&Driver(vk::DriverId::MESA_LLVMPIPE), &Settings::default(), |_| UVec2::splat(256))?;
    let mut trial = bench.trial(case)?;
    bench.run(&mut trial, 1)?;

    let radv = Gpu::new(&Driver(vk::DriverId::MESA_RADV), &[])?;
    let mut recipes = bench.offline.frames.pipelines().used_since(0);
    recipes.sort_by_key(|recipe| (recipe.shader.name, recipe.constants.clone()));
    for recipe in recipes {
        // The driver prints to standard error, so its statistics follow this line.
        eprintln!(
            "pipeline {} {}",
            recipe.shader.name,
            String::from_iter(recipe.constants.iter().map(u32::to_string))
        );
        Pipeline::compile(&radv, &recipe)?;
    }
    // Closing a device waits for its queue, and RADV crashes on that when there is no card.
    std::mem::forget(radv);
    Ok(())
}
