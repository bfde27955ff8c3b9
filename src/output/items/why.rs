//! `why`: the chains of groups and implications by which someone holds a userrole.

use crate::model::{ChainLink, ItemKind};
use crate::output::json::{AnswerJson, ChainLinkJson, WhyJson, WouldGiveJson};
use crate::output::{Answer, Line, Presenter, Sheet, Tone};
use crate::session::{Error, PendingPresence, Result};
use crate::text::count_of;

/// A longer chain is indented no further.
const DEEPEST_INDENT: usize = 6;
/// A chain of this many links is never cut.
const FEWEST_LINKS_SHOWN: usize = 12;
/// A chain that is cut keeps the holder and its first grant, and then its end.
const LINKS_BEFORE_THE_CUT: usize = 2;

pub(super) fn pending_userrole_line(holder: &str, presence: PendingPresence) -> Line {
    Tone::Warn.of(match presence {
        PendingPresence::Added => {
            format!("Pending: {holder} does not have it today, and gains it at the next release.")
        }
        PendingPresence::Removed => {
            format!("Pending: {holder} still has it today, and loses it at the next release.")
        }
    })
}

impl Presenter<'_> {
    pub fn why(self, kind: ItemKind, name: &str, userrole: &str) -> Result<Answer> {
        let holder = self.gated.item(kind, name)?;
        if !self.gated.is_viewer(kind, name) {
            self.gated.require(&[ItemKind::Userrole])?;
        }
        self.require_known_userrole(userrole)?;
        let chains = self.model.chains_to_userrole(kind, &holder.name, userrole);
        let granted = !chains.is_empty();
        let mut sheet = Sheet::default();
        let mut would_give = None;
        if granted {
            sheet.text(
                Tone::Good
                    .of("Yes: ")
                    .and(Tone::Plain, format!("{name} has {userrole}.")),
            );
            self.add_pending_userrole(&mut sheet, kind, name, userrole);
            self.chains(sheet.gap(), &chains);
        } else {
            sheet.text(
                Tone::Warn
                    .of("No: ")
                    .and(Tone::Plain, format!("{name} does not have {userrole}.")),
            );
            self.add_pending_userrole(&mut sheet, kind, name, userrole);
            would_give = Some(self.add_what_would_give(&mut sheet, kind, userrole));
        }
        let chains = chains.iter().map(|chain| self.chain_json(chain)).collect();
        let json = AnswerJson::Why(WhyJson {
            granted,
            chains,
            would_give,
        });
        Ok(Answer {
            sheet,
            json,
            is_negative: !granted,
        })
    }

    fn add_pending_userrole(self, sheet: &mut Sheet, kind: ItemKind, name: &str, userrole: &str) {
        if let Some(presence) = self.gated.pending_userrole(kind, name, userrole) {
            sheet.text(pending_userrole_line(name, presence));
        }
    }

    /// An undefined userrole still gets an answer if something names it. A viewer who may not see
    /// the userroles is not told which exist.
    pub(super) fn require_known_userrole(self, name: &str) -> Result<()> {
        if self.model.userroles.named(name).is_some() || !self.gated.sees(ItemKind::Userrole) {
            return Ok(());
        }
        let mut lists = self.model.properties_naming(ItemKind::Userrole);
        if lists.any(|(_, holder, property)| holder.lists(property, name)) {
            return Ok(());
        }
        Err(Error::Invalid(
            self.model.not_found_message(ItemKind::Userrole, name),
        ))
    }

    fn add_what_would_give(
        self,
        sheet: &mut Sheet,
        kind: ItemKind,
        userrole: &str,
    ) -> WouldGiveJson {
        let giving = self.model.userroles_giving(userrole);
        let mut groups = Vec::new();
        if kind == ItemKind::User {
            for group in self.gated.items(ItemKind::Group) {
                if self.model.lists_any_userrole(group, &giving)
                    && !self.model.is_ignored_group(group)
                {
                    groups.push(group.name.to_string());
                }
            }
        }
        let mut userroles = Vec::new();
        if self.gated.sees(ItemKind::Userrole) {
            for position in giving.ones() {
                userroles.push(self.model.userroles[position].name.to_string());
            }
            if userroles.is_empty() {
                sheet.text(
                    "That userrole is not defined, so brXM ignores it wherever it is listed.",
                );
            }
        }
        if !groups.is_empty() {
            sheet.heading("These groups would give it");
            sheet.item(self.comma_list(&groups));
        }
        if !userroles.is_empty() {
            sheet.heading("These userroles would give it");
            sheet.item(self.comma_list(&userroles));
        }
        WouldGiveJson { groups, userroles }
    }

    /// The viewer may see every link of their own chains.
    fn name_of_link<'m>(self, chain: &[ChainLink<'_>], link: &ChainLink<'m>) -> &'m str {
        if self.gated.is_viewer(chain[0].kind, chain[0].name) {
            link.name
        } else {
            self.gated.name_of(link.kind, link.name)
        }
    }

    fn chain_json(self, chain: &[ChainLink<'_>]) -> Vec<ChainLinkJson> {
        let link_json = |link: &ChainLink<'_>| ChainLinkJson {
            kind: link.kind.name(),
            name: self.name_of_link(chain, link).to_owned(),
            source: self.full_place(link.origin),
            added: None,
        };
        chain.iter().map(link_json).collect()
    }

    pub fn chains(self, sheet: &mut Sheet, chains: &[Vec<ChainLink<'_>>]) {
        let most_chains = self.list_limit / 2;
        for (index, chain) in chains.iter().take(most_chains).enumerate() {
            if index > 0 {
                sheet.row([Line::default()]);
            }
            self.add_chain(sheet, chain);
        }
        if chains.len() > most_chains {
            let rest = count_of(chains.len() - most_chains, "longer chain");
            sheet.item(Tone::Faint.of(format!("and {rest}")));
        }
    }

    fn add_chain(self, sheet: &mut Sheet, chain: &[ChainLink<'_>]) {
        let skipped = chain
            .len()
            .saturating_sub(self.list_limit.max(FEWEST_LINKS_SHOWN));
        let cut = LINKS_BEFORE_THE_CUT..LINKS_BEFORE_THE_CUT + skipped;
        for (depth, link) in chain.iter().enumerate() {
            let name = self.name_of_link(chain, link);
            if depth == 0 {
                sheet.row([name.into()]);
            } else if !cut.contains(&depth) {
                let mut lead = "  ".repeat((depth - 1).min(DEEPEST_INDENT)) + "└ ";
                if skipped > 0 && depth == cut.end {
                    lead += &format!("({skipped} more) ");
                }
                if link.kind == ItemKind::Group {
                    lead += "group ";
                }
                sheet.row([
                    Tone::Faint.of(lead).and(Tone::Plain, name),
                    self.place_cell(link.origin),
                ]);
            }
        }
    }
}
