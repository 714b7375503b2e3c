//! Every action, declared once. The keys, the help, the panel's buttons, the kiosk's lock, the tablet's page, the API,
//! OSC and `docs/manual/reference.md` all follow from here. `World::act` carries them out.

/// How an action is asked for, and by whom.
pub struct ActionDeclaration {
    pub action: Action,
    /// Its doc comment.
    pub help: &'static str,
    /// Its keys, as `Chord` names them.
    pub keys: Option<&'static str>,
    /// The label of its button at the foot of the panel.
    pub button: Option<&'static str>,
    /// Its name in the API and in OSC. None that saves, quits or writes a file may have one.
    pub remote_name: Option<&'static str>,
    /// Whether it works while a kiosk is locked.
    pub is_for_visitors: bool,
}

impl ActionDeclaration {
    const fn new(action: Action, help: &'static str) -> Self {
        Self {
            action,
            help: help.trim_ascii(),
            keys: None,
            button: None,
            remote_name: None,
            is_for_visitors: false,
        }
    }

    const fn keys(self, keys: &'static str) -> Self {
        Self { keys: Some(keys), ..self }
    }

    const fn button(self, label: &'static str) -> Self {
        Self { button: Some(label), ..self }
    }

    const fn remote(self, name: &'static str) -> Self {
        Self { remote_name: Some(name), ..self }
    }

    const fn for_visitors(self) -> Self {
        Self { is_for_visitors: true, ..self }
    }
}

macro_rules! actions {
    ($(#[doc = $help:literal] $name:ident $(, $rule:ident($($argument:expr)?))*;)+) => {
        /// One thing to do.
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Action {
            $(#[doc = $help] $name,)+
            /// Plays the tour from this chapter, counted from 0.
            Chapter(usize),
            /// Plays the tour from this many seconds.
            Seek(f64),
        }

        /// All that take no value.
        pub const ACTIONS: &[ActionDeclaration] = &[

            $(ActionDeclaration::new(Action::$name, $help)$(.$rule($($argument)?))*,)+
        ];
    };
}

actions! {
    /// Start the tour
    StartTour, remote("start_tour");
    /// Start or stop the tour
    Tour, keys("Space");
    /// Pause or resume
    PauseOrResume, keys("Z, Pause");
    /// Pause the flight, the voice and the captions
    Pause, remote("pause");
    /// Go on after a pause
    Resume, remote("resume");
    /// A still visitor's one switch
    Switch, keys("Enter"), remote("switch"), for_visitors();
    /// Next chapter
    NextChapter, keys("N"), remote("next_chapter"), for_visitors();
    /// Chapter before
    PreviousChapter, keys("B"), remote("previous_chapter");
    /// How big is it?
    AskSize, keys("1"), remote("ask_size");
    /// What happens to a star?
    AskStar, keys("2"), remote("ask_star");
    /// How do we know?
    AskEvidence, keys("3"), remote("ask_evidence");
    /// What is inside?
    AskInside, keys("4"), remote("ask_inside");
    /// Next language
    Language, keys("L");
    /// Sound off and on
    Mute, keys("M");
    /// Put the hole straight ahead
    Recentre, keys("C"), button("Recentre"), remote("recentre"), for_visitors();
    /// Back to safety
    Retreat, keys("Backspace"), remote("back_to_safety"), for_visitors();
    /// Reset to the opening view
    Reset, keys("Home"), button("Reset"), remote("reset");
    /// Return to the opening view, keeping a remote's sound, language and limits of comfort
    OpeningView, remote("opening_view");
    /// Make a remote's changes last for every visitor
    Keep, button("Keep the guide's changes"), remote("keep");
    /// Open for the evening
    Open, remote("open");
    /// Close until the opening hours next begin
    Close, remote("close");
    /// Throw a beacon
    Throw, keys("T"), remote("throw"), for_visitors();
    /// Gravity off and on
    Gravity, keys("G");
    /// Disc off and on
    Disc, keys("O");
    /// Clocks off and on
    Clocks, keys("K"), remote("clocks");
    /// Next stereo layout
    Stereo, keys("X");
    /// Screenshot
    Screenshot, keys("F12, P"), button("Screenshot");
    /// Full screen
    Fullscreen, keys("F11"), button("Full screen");
    /// Save the settings
    Save, keys("Ctrl+S"), button("Save settings");
    /// Look for a headset now, or reconnect it
    FindHeadset, keys("F5"), button("Find headset");
    /// List the controls
    Help, keys("F1, H"), button("Help");
    /// Operator's panel
    Panel, keys("Tab"), button("Close");
    /// The panel, in kiosk mode too
    Unlock, keys("Ctrl+Shift+O"), for_visitors();
    /// Close the help or the panel, or quit
    Back, keys("Escape");
    /// Quit
    Quit, keys("Ctrl+Q"), button("Quit");
}
