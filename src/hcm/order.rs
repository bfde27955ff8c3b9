//! The order in which modules load: by group, then project, then module.

use std::collections::BTreeSet;

use std::collections::BTreeMap;

use super::module::{Descriptor, Ordered};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct OrderFault {
    /// Index of the descriptor at fault.
    pub descriptor: usize,
    /// 0 for its group, 1 for its project, 2 for its module.
    pub level: usize,
    pub name: String,
    pub message: String,
}

type Level = (&'static str, fn(&Descriptor) -> &Ordered);

const LEVELS: [Level; 3] = [
    ("group", |d| &d.group),
    ("project", |d| &d.project),
    ("module", |d| &d.module),
];

/// Indices of the descriptors in load order. A fault still leaves an order, so that the rest can be browsed.
pub fn load_order(descriptors: &[&Descriptor]) -> (Vec<usize>, Vec<OrderFault>) {
    let mut sorter = Sorter {
        descriptors,
        order: Vec::new(),
        faults: Vec::new(),
    };
    sorter.sort((0..descriptors.len()).collect(), &LEVELS);
    (sorter.order, sorter.faults)
}

struct Sorter<'a> {
    descriptors: &'a [&'a Descriptor],
    order: Vec<usize>,
    faults: Vec<OrderFault>,
}

impl Sorter<'_> {
    fn sort(&mut self, members: Vec<usize>, levels: &[Level]) {
        let Some(((level, part), deeper)) = levels.split_first() else {
            for &descriptor in &members[1..] {
                let name = self.descriptors[descriptor].module.name().to_owned();
                let message = format!("module {name} is declared a second time");
                self.faults.push(OrderFault {
                    descriptor,
                    level: LEVELS.len() - 1,
                    name,
                    message,
                });
            }
            self.order.push(members[0]);
            return;
        };
        let mut named: BTreeMap<&str, (Vec<usize>, BTreeSet<&str>)> = BTreeMap::new();
        for member in members {
            let ordered = part(self.descriptors[member]);
            let (holders, after) = named.entry(ordered.name()).or_default();
            holders.push(member);
            after.extend(ordered.after().iter().map(String::as_str));
        }
        // The platform comes first even where a descriptor forgets to say so.
        let platform = Some(Descriptor::PLATFORM_GROUP).filter(|_| *level == "group");
        let mut pending: Vec<_> = named
            .keys()
            .copied()
            .rev()
            .chain(platform)
            .map(|name| (name, false))
            .collect();
        let (mut trail, mut done): (Vec<&str>, BTreeSet<&str>) = Default::default();
        while let Some((name, predecessors_done)) = pending.pop() {
            let Some((holders, after)) = named.get(name).filter(|_| !done.contains(name)) else {
                continue;
            };
            if predecessors_done {
                trail.pop();
                done.insert(name);
                self.sort(holders.clone(), deeper);
            } else if let Some(start) = trail.iter().position(|open| *open == name) {
                let message = format!(
                    "a cycle in the {level} order: {} after {name}",
                    trail[start..].join(" after ")
                );
                self.faults.push(OrderFault {
                    descriptor: holders[0],
                    level: LEVELS.len() - levels.len(),
                    name: name.to_owned(),
                    message,
                });
            } else {
                trail.push(name);
                pending.push((name, true));
                pending.extend(after.iter().rev().map(|name| (*name, false)));
            }
        }
    }
}
