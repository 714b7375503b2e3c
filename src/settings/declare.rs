//! What can be said of a setting, and the macro with which `declarations.rs` says it.

use std::ops::RangeInclusive;

use super::choices::WorldKind;
use super::field::{Field, Kind};

/// One `[table]` of the settings `S`. The one without a name is the top of the file.
pub struct Table<S> {
    pub name: &'static str,
    pub help: &'static [&'static str],
    pub keys: Vec<Declaration<S>>,
}

/// One of the settings `S`. Unless it says otherwise, tours and remotes may change it, and it alters a film's frames.
pub struct Declaration<S> {
    /// As in `--set`: `table.key`.
    pub name: &'static str,
    /// The lines of its doc comment.
    pub help: &'static [&'static str],
    pub kind: Kind,
    /// The limits of a number, or of each number in a list.
    pub range: RangeInclusive<f64>,
    /// What the panel and the tablet call it.
    pub label: String,
    /// The same for each of three numbers.
    pub part_labels: [&'static str; 3],
    pub unit: &'static str,
    pub is_logarithmic: bool,
    pub tour_may_change: bool,
    pub remote_may_change: bool,
    pub alters_film: bool,
    /// Whether "back to safety" undoes a remote's change of it.
    pub can_unsettle: bool,
    /// Whether the picture jumps when it changes.
    pub is_sudden: bool,
    /// The only world in which it has an effect.
    pub world: Option<WorldKind>,
    /// What messages call the file that it names, which no output may replace.
    pub input_role: Option<&'static str>,
    pub(super) field: FieldOf<S>,
}

/// Where a setting lives in `S`.
pub(super) struct FieldOf<S> {
    pub get: fn(&S) -> &dyn Field,
    pub get_mut: fn(&mut S) -> &mut dyn Field,
    pub differs: fn(&S, &S) -> bool,
    pub copy: fn(&mut S, &S),
}

impl<S> Declaration<S> {
    pub(super) fn new(
        name: &'static str,
        help: &'static [&'static str],
        kind: Kind,
        field: FieldOf<S>,
    ) -> Self {
        let leaf = name.trim_end_matches(".enabled").rsplit('.').next().unwrap_or(name);
        // A remote must never name a file, and a tour cannot wait for one to be loaded.
        let names_a_file = matches!(kind, Kind::Source);
        Self {
            name,
            help,
            range: f64::MIN..=f64::MAX,
            label: title(leaf.trim_end_matches("_deg")),
            part_labels: ["x", "y", "z"],
            unit: if leaf.ends_with("_deg") { "°" } else { "" },
            is_logarithmic: false,
            tour_may_change: !names_a_file,
            remote_may_change: !names_a_file,
            alters_film: true,
            can_unsettle: false,
            is_sudden: true,
            world: None,
            input_role: None,
            kind,
            field,
        }
    }

    pub(super) fn within(self, low: f64, high: f64) -> Self {
        Self { range: low..=high, ..self }
    }

    /// From 0 to 1.
    pub(super) fn share(self) -> Self {
        self.within(0.0, 1.0)
    }

    /// Ten turns either way, so that a tour can circle the hole more than once in one move.
    pub(super) fn angle(self) -> Self {
        self.within(-3600.0, 3600.0)
    }

    /// A factor on some light.
    pub(super) fn gain(self) -> Self {
        self.within(0.0, 1000.0).logarithmic().unsettling()
    }

    pub(super) fn label(self, label: &str) -> Self {
        Self { label: label.to_owned(), ..self }
    }

    pub(super) fn part_labels(self, part_labels: [&'static str; 3]) -> Self {
        Self { part_labels, ..self }
    }

    pub(super) fn unit(self, unit: &'static str) -> Self {
        Self { unit, ..self }
    }

    pub(super) fn logarithmic(self) -> Self {
        Self { is_logarithmic: true, ..self }
    }

    pub(super) fn not_by_tour(self) -> Self {
        Self { tour_may_change: false, ..self }
    }

    pub(super) fn not_by_remote(self) -> Self {
        Self { remote_may_change: false, ..self }
    }

    pub(super) fn operator_only(self) -> Self {
        self.not_by_tour().not_by_remote()
    }

    /// It changes no frame of a film by itself. A tour, a language and credits count by what they put on the picture.
    pub(super) fn not_in_film(self) -> Self {
        Self { alters_film: false, ..self }
    }

    pub(super) fn unsettling(self) -> Self {
        Self { can_unsettle: true, ..self }
    }

    /// The flight eases or fades to its new value, or it does not show in the picture.
    pub(super) fn never_sudden(self) -> Self {
        Self { is_sudden: false, ..self }
    }

    pub(super) fn of_hole(self) -> Self {
        Self { world: Some(WorldKind::Kerr), ..self }
    }

    pub(super) fn of_wormhole(self) -> Self {
        Self { world: Some(WorldKind::Wormhole), ..self }
    }

    pub(super) fn of_star(self) -> Self {
        Self { world: Some(WorldKind::NeutronStar), ..self }
    }

    pub(super) fn input(self, role: &'static str) -> Self {
        Self { input_role: Some(role), ..self }
    }
}

/// `hot_spots` as "Hot spots".
pub fn title(name: &str) -> String {
    let (first, rest) = name.split_at(name.len().min(1));
    first.to_uppercase() + &rest.replace('_', " ")
}

/// Makes `Settings`, a struct for each of its tables, their defaults, and `tables()`, which describes them all.
///
/// After a key's default come calls of [`Declaration`]'s methods. Calls after a table's type apply to all its keys.
macro_rules! settings {
    (
        $(
            $(#[doc = $table_help:literal])+
            $table:ident: $Table:ident $(, $table_rule:ident())* {$(
                $(#[doc = $help:literal])+
                $key:ident: $type:ty = $default:expr $(, $rule:ident($($argument:expr),*))*;
            )+}
        )+
        ;
        $(#[doc = $list_help:literal])+
        $list:ident: $list_type:ty $(, $list_rule:ident())*;
    ) => {
        /// All settings. Lengths and times are in units of the hole's mass M unless a name says otherwise.
        #[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
        pub struct Settings {
            $(pub $table: $Table,)+
            pub $list: $list_type,
        }

        $(
            $(#[doc = $table_help])+
            #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
            pub struct $Table {
                $($(#[doc = $help])+ pub $key: $type,)+
            }

            #[allow(clippy::derivable_impls, reason = "only some tables' defaults could be derived")]
            impl Default for $Table {
                fn default() -> Self {
                    Self { $($key: $default,)+ }
                }
            }
        )+

        pub(super) fn tables() -> Vec<Table<Settings>> {
            let list = settings!(@key stringify!($list), $list_type, [$($list_help),+], $list) $(.$list_rule())*;
            vec![
                $({
                    let in_table = |key: Declaration<Settings>| key $(.$table_rule())*;
                    let keys = vec![$(
                        in_table(settings!(
                            @key concat!(stringify!($table), ".", stringify!($key)), $type, [$($help),+], $table.$key
                        ))$(.$rule($($argument),*))*
                    ),+];
                    Table { name: stringify!($table), help: &[$($table_help),+], keys }
                },)+
                Table { name: "", help: &[], keys: vec![list] },
            ]
        }
    };
    (@key $name:expr, $type:ty, $help:expr, $($path:ident).+) => {
        Declaration::new($name, &$help, <$type as Field>::kind(), FieldOf::<Settings> {
            get: |settings| &settings.$($path).+,
            get_mut: |settings| &mut settings.$($path).+,
            differs: |a, b| a.$($path).+ != b.$($path).+,
            copy: |to, from| to.$($path).+.clone_from(&from.$($path).+),
        })
    };
}
pub(super) use settings;
