//! Holds the host's structs against the layouts that the compiled shaders declare.

use std::mem::offset_of;

use spirq::ReflectConfig;
use spirq::ty::Type;
use spirq::var::Variable;

use crate::gpu::Shader;
use crate::render::gas_block::GasBlock;
use crate::render::objects::CameraBlock;
use crate::render::scene_block::SceneBlock;
use crate::render::stars::SearchBlock;
use crate::render::view::ViewBlock;
use crate::shader;

/// The name and offset of each member of a shader's uniform block.
fn declared(shader: Shader, block: &str) -> Vec<(String, usize)> {
    const HEADER_WORDS: usize = 5;
    const OP_SPEC_CONSTANT_OP: u32 = 52;
    let mut words: Vec<u32> = bytemuck::pod_collect_to_vec(shader.spirv);
    // The reflector cannot evaluate logic on specialisation constants, on which no layout depends.
    let mut at = HEADER_WORDS;
    while let Some(&word) = words.get(at) {
        let end = at + (word >> 16) as usize;
        if word & 0xffff == OP_SPEC_CONSTANT_OP { drop(words.drain(at..end)) } else { at = end }
    }
    let entry_points = ReflectConfig::new().spv(words).ref_all_rscs(true).reflect().unwrap();
    let members = entry_points[0].vars.iter().find_map(|variable| match variable {
        // A block that stages copy holds one struct.
        Variable::Descriptor { ty: Type::Struct(outer), .. } => {
            let found = if let Type::Struct(inner) = &outer.members[0].ty { inner } else { outer };
            (found.name.as_deref() == Some(block)).then_some(&found.members)
        }
        _ => None,
    });
    members.unwrap().iter().map(|member| (member.name.clone().unwrap(), member.offset.unwrap())).collect()
}

macro_rules! host {
    ($block:ty: $($member:ident)*) => { [$((stringify!($member).to_owned(), offset_of!($block, $member))),*] };
}

#[test]
fn every_member_of_every_uniform_block_has_the_hosts_offset() {
    let scene = host!(SceneBlock: reference_from_cabin cabin_from_reference map_from_hole catalog_from_hole
        energy radial polar azimuthal disc_slope last_outer_rows last_inner_rows
        spin radius sin_inclination cos_inclination hole_nearness
        ring_nearness least_distance sweep map_brightness map_texel redshift star_flux inner_u outer_u last_u
        ln_peak_temperature beaming disc_brightness structure turns time star_spread spike_share faintest);
    assert_eq!(declared(shader!("sky.comp"), "Scene"), scene);
    assert_eq!(
        declared(shader!("sky.comp"), "View"),
        host!(ViewBlock: cabin_from_view eye zoom corner pitch size tiles coarseness)
    );
    let gas = host!(GasBlock: thickness root_radius stable_u stable_energy stable_momentum mirror clock
        spot_brightness flow_scale flatness rotation spectral_index absorption flow_structure flow_brightness
        for_the_eye jet_speed jet_length jet_knots jet_brightness jet_travel reach top_altitude inner_share
        chart_size column_crowding inner_rim first_spot_orbit spot_count);
    assert_eq!(declared(shader!("glow_march.comp"), "Gas"), gas);
    let camera = host!(CameraBlock: cabin_from_falling energy u_rate pole spin turn_rates u outer_horizon pixel
        redshift unused);
    assert_eq!(declared(shader!("find_foci.comp"), "Camera"), camera);
    assert_eq!(
        declared(shader!("star_find.comp"), "Search"),
        host!(SearchBlock: tiers cones sides tier_count spike_margin)
    );
}
