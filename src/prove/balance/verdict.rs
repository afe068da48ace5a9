//! The verdict on a balance, with its scope.

use super::cells::{BalanceProof, Setting};
use super::reason::{Reason, what_was_enumerated};
use super::search::{Reach, Validity};
use crate::model::claims::Assumed;
use crate::verdict::{Check, Condition, Covers, Omission, Statement, States, Witness};

/// What was found of some balances.
pub enum Decision {
    Proved(BalanceProof),
    /// A witness, with what is known of the chain's validity at its values.
    Refuted(Box<Witness>, Validity),
    /// Neither, with the box in which no witness was found if one was sought.
    Undecided {
        reason: Reason,
        enumerated: Option<Reach>,
    },
}

impl Decision {
    pub fn undecided(reason: Reason) -> Self {
        Self::Undecided { reason, enumerated: None }
    }
}

/// What a verdict is about.
pub struct Judge<'a> {
    pub setting: &'a Setting<'a>,
    /// The assumptions of the setting, as the file has them.
    pub assumed: &'a [Assumed],
    /// The validity of the values which show that a proof is not vacuous.
    pub validity: &'a Validity,
    /// The neighbouring sizes at which the statement was refuted.
    pub fails_at: Vec<(String, String)>,
}

/// What a verdict must say that it leaves out, if validity is not proved.
pub fn omission_of(validity: &Validity) -> Option<Omission> {
    match validity {
        Validity::Proved => None,
        Validity::Unproved(obstacle) => Some(Omission::Validity(obstacle.to_string())),
    }
}

impl Judge<'_> {
    pub fn verdict(self, statement: Statement, decision: Decision) -> Check {
        let mut covers = self.covers();
        // A witness has values of its own, so its scope repeats only the assumptions.
        let mut assumptions = Covers { conditions: self.stated(), ..Covers::default() };
        let mut check = match decision {
            Decision::Proved(proof) => {
                covers.omissions.push(Omission::Normalisation);
                covers.omissions.extend(omission_of(self.validity));
                covers.fails_at = self.fails_at;
                return statement.proved(&proof, covers, "");
            }
            Decision::Refuted(witness, validity) => {
                covers.omissions.extend(omission_of(&validity));
                assumptions.omissions.extend(omission_of(&validity));
                let scope =
                    "in the state of the witness, the flow out (left) differs from the flow in \
                     (right)"
                        .to_owned();
                statement.refuted(*witness, scope + &assumptions.restrictions())
            }
            Decision::Undecided { reason, enumerated } => {
                let mut scope = reason.to_string();
                if let Some(reach) = enumerated {
                    scope += &format!("; {}", what_was_enumerated(reach, self.setting.rules));
                }
                statement.undecided(scope + &assumptions.restrictions())
            }
        };
        check.covers = covers;
        check
    }

    fn stated(&self) -> Vec<Condition> {
        Assumed::texts(self.assumed).into_iter().map(Condition::Stated).collect()
    }

    /// The points of the setting, which are those that a proof in it covers.
    fn covers(&self) -> Covers {
        let setting = self.setting;
        let mut covers = Covers {
            states: Some(States::All),
            functions: setting.rules.functions.clone(),
            ..Covers::default()
        };
        for (&name, role) in &setting.roles {
            covers.add_parameter(name, *role, &setting.own[name]);
        }
        // This leaves out the values in the cells that the proof closed as invalid.
        if !setting.is_fixed() {
            let validity = "the rates and the measure are defined and non-negative";
            covers.conditions.push(Condition::Domain(validity.to_owned()));
        }
        covers.conditions.extend(self.stated());
        covers
    }
}
