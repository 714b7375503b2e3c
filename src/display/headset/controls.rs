//! The hand controllers.

use glam::Vec2;
use openxr as xr;

use super::gaze::GazeAction;
use super::hands::HandActions;

/// What the hands are doing. A button counts on either hand unless it names one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Controls {
    /// Whether any controller is switched on and ours to read.
    pub active: bool,
    /// From -1 to 1; x is to the right and y is forward.
    pub left_stick: Vec2,
    /// As the left one.
    pub right_stick: Vec2,
    /// A, X or the like.
    pub primary: bool,
    /// B, Y or menu.
    pub secondary: bool,
    /// A stick is pressed in.
    pub stick_click: bool,
    /// A trigger is pulled.
    pub trigger: bool,
    /// The left hand squeezes.
    pub left_grip: bool,
    /// The right hand squeezes.
    pub right_grip: bool,
}

/// Each action's name, and the label that a runtime's rebinding screen shows.
const STICKS: [(&str, &str); 2] = [("left_stick", "Left stick"), ("right_stick", "Right stick")];
const BUTTONS: [(&str, &str); 6] = [
    ("primary", "Primary button"),
    ("secondary", "Secondary button"),
    ("stick_click", "Stick click"),
    ("trigger", "Trigger"),
    ("left_grip", "Left grip"),
    ("right_grip", "Right grip"),
];

/// The trigger's place among [`BUTTONS`].
const TRIGGER: usize = 3;

/// A make of controller. Inputs are written `hand/input`, where the hand `both` stands for each.
struct Profile {
    name: &'static str,
    stick: Option<&'static str>,
    /// The inputs of each of [`BUTTONS`].
    buttons: [&'static [&'static str]; 6],
}

/// Tracked hands, for a runtime that has `XR_EXT_hand_interaction`. A pinch is the trigger.
const BARE_HANDS: Profile = Profile {
    name: "ext/hand_interaction_ext",
    stick: None,
    buttons: [&[], &[], &[], &["both/pinch_ext/value"], &[], &[]],
};

const PROFILES: [Profile; 5] = [
    Profile {
        name: "khr/simple_controller",
        stick: None,
        buttons: [&["both/select/click"], &["both/menu/click"], &[], &[], &[], &[]],
    },
    Profile {
        name: "valve/index_controller",
        stick: Some("thumbstick"),
        buttons: [
            &["both/a/click"],
            &["both/b/click"],
            &["both/thumbstick/click"],
            &["both/trigger/value"],
            // Its `squeeze/value` senses touch, so holding the handle would press it.
            &["left/squeeze/force"],
            &["right/squeeze/force"],
        ],
    },
    Profile {
        name: "oculus/touch_controller",
        stick: Some("thumbstick"),
        buttons: [
            &["left/x/click", "right/a/click"],
            &["left/y/click", "right/b/click", "left/menu/click"],
            &["both/thumbstick/click"],
            &["both/trigger/value"],
            &["left/squeeze/value"],
            &["right/squeeze/value"],
        ],
    },
    Profile {
        name: "htc/vive_controller",
        stick: Some("trackpad"),
        // A wand has one free button, so the two hands differ.
        buttons: [
            &["right/menu/click"],
            &["left/menu/click"],
            &["both/trackpad/click"],
            &["both/trigger/value"],
            &["left/squeeze/click"],
            &["right/squeeze/click"],
        ],
    },
    Profile {
        name: "microsoft/motion_controller",
        stick: Some("thumbstick"),
        buttons: [
            &["both/trackpad/click"],
            &["both/menu/click"],
            &["both/thumbstick/click"],
            &["both/trigger/value"],
            &["left/squeeze/click"],
            &["right/squeeze/click"],
        ],
    },
];

const HANDS: [&str; 2] = ["left", "right"];

/// The full paths of one input of a [`Profile`].
fn paths(input: &str) -> impl Iterator<Item = String> {
    let (hands, part) = input.split_once('/').unwrap_or_default();
    let named = HANDS.into_iter().filter(move |&hand| hands == hand || hands == "both");
    named.map(move |hand| format!("/user/hand/{hand}/input/{part}"))
}

/// Offers every profile by itself, since a runtime refuses a whole offer for one path that it does not know.
fn offer_each(tracks_hands: bool, mut offer: impl FnMut(&Profile) -> xr::Result<()>) {
    for profile in PROFILES.iter().chain(tracks_hands.then_some(&BARE_HANDS)) {
        if let Err(error) = offer(profile) {
            tracing::warn!("the runtime refuses the bindings for {}: {error}", profile.name);
        }
    }
}

pub(super) struct Actions {
    sticks: Vec<xr::Action<xr::Vector2f>>,
    buttons: Vec<xr::Action<bool>>,
    pub(super) hands: Vec<HandActions>,
    pub(super) gaze: Option<GazeAction>,
    set: xr::ActionSet,
}

impl Actions {
    /// Makes the actions and attaches them, which a session allows once however often it begins.
    pub(super) fn attach(session: &xr::Session<xr::Vulkan>, tracks_eyes: bool) -> xr::Result<Self> {
        fn create<T: xr::ActionTy>(
            set: &xr::ActionSet,
            all: &[(&str, &str)],
        ) -> xr::Result<Vec<xr::Action<T>>> {
            all.iter().map(|(name, label)| set.create_action(name, label, &[])).collect()
        }
        let set = session.instance().create_action_set("flight", "Flight", 0)?;
        let hands =
            HANDS.iter().map(|hand| HandActions::new(session, &set, hand)).collect::<xr::Result<_>>()?;
        let gaze = tracks_eyes.then(|| GazeAction::new(session, &set)).flatten();
        let actions =
            Self { sticks: create(&set, &STICKS)?, buttons: create(&set, &BUTTONS)?, hands, gaze, set };
        let tracks_hands = session.instance().exts().ext_hand_interaction.is_some();
        offer_each(tracks_hands, |profile| actions.suggest(session.instance(), profile));
        session.attach_action_sets(&[&actions.set])?;
        Ok(actions)
    }

    fn suggest(&self, instance: &xr::Instance, profile: &Profile) -> xr::Result<()> {
        let mut bindings = Vec::new();
        for (action, hand) in self.sticks.iter().zip(HANDS) {
            for path in profile.stick.map(|stick| format!("{hand}/{stick}")).iter().flat_map(|i| paths(i)) {
                bindings.push(xr::Binding::new(action, instance.string_to_path(&path)?));
            }
        }
        for (action, inputs) in self.buttons.iter().zip(profile.buttons) {
            for path in inputs.iter().flat_map(|input| paths(input)) {
                bindings.push(xr::Binding::new(action, instance.string_to_path(&path)?));
            }
        }
        for (actions, hand) in self.hands.iter().zip(HANDS) {
            let path = |part: &str| instance.string_to_path(&format!("/user/hand/{hand}/input/{part}"));
            bindings.push(xr::Binding::new(&actions.aim, path("aim/pose")?));
            if let Some((_, trigger)) =
                profile.buttons[TRIGGER].first().and_then(|input| input.split_once('/'))
            {
                bindings.push(xr::Binding::new(&actions.throw, path(trigger)?));
            }
        }
        let name = instance.string_to_path(&format!("/interaction_profiles/{}", profile.name))?;
        instance.suggest_interaction_profile_bindings(name, &bindings)
    }

    pub(super) fn read(&self, session: &xr::Session<xr::Vulkan>) -> xr::Result<Controls> {
        session.sync_actions(&[(&self.set).into()])?;
        let (mut active, mut sticks, mut buttons) = (false, [Vec2::ZERO; 2], [false; 6]);
        for (stick, action) in sticks.iter_mut().zip(&self.sticks) {
            let state = action.state(session, xr::Path::NULL)?;
            let tilt = Vec2::new(state.current_state.x, state.current_state.y);
            if state.is_active && tilt.is_finite() {
                *stick = tilt.clamp(Vec2::NEG_ONE, Vec2::ONE);
            }
            active |= state.is_active;
        }
        for (index, (button, action)) in buttons.iter_mut().zip(&self.buttons).enumerate() {
            let state = action.state(session, xr::Path::NULL)?;
            *button = state.is_active && state.current_state;
            // Bare hands cannot fly, so their owner still leans.
            active |= state.is_active && index != TRIGGER;
        }
        let [left_stick, right_stick] = sticks;
        let [primary, secondary, stick_click, trigger, left_grip, right_grip] = buttons;
        Ok(Controls {
            active,
            left_stick,
            right_stick,
            primary,
            secondary,
            stick_click,
            trigger,
            left_grip,
            right_grip,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_refused_profile_does_not_stop_the_rest() {
        let mut offered = 0;
        offer_each(false, |_| {
            offered += 1;
            Err(xr::sys::Result::ERROR_PATH_UNSUPPORTED)
        });
        assert_eq!(offered, PROFILES.len());
    }

    #[test]
    fn every_input_names_a_hand_and_serves_one_action() {
        for profile in &PROFILES {
            let mut seen = std::collections::HashSet::new();
            for input in profile.buttons.concat() {
                assert!(paths(input).count() > 0, "{input} of {}", profile.name);
                assert!(paths(input).all(|path| seen.insert(path)), "{input} of {}", profile.name);
            }
        }
    }
}
