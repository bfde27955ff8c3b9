//! The order in which modules load: by group, then by project, then by module.
//!
//! At each level the names are taken alphabetically, and those in a name's `after` list go ahead of it.

use std::collections::{BTreeMap, BTreeSet};

use super::descriptor::{Descriptor, OrderedName};

/// A cycle, or a module that is declared twice.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct OrderError {
    /// The index of the descriptor that has the error.
    pub descriptor: usize,
    /// 0 for its group, 1 for its project, 2 for its module.
    pub level: usize,
    pub name: String,
    pub message: String,
}

/// The indices of the descriptors in load order. An error still leaves an order, so that the rest can be browsed.
pub fn load_order(descriptors: &[&Descriptor]) -> (Vec<usize>, Vec<OrderError>) {
    let mut sorter = Sorter {
        descriptors,
        order: Vec::new(),
        errors: Vec::new(),
    };
    let all: Vec<usize> = (0..descriptors.len()).collect();
    sorter.sort(&all, Level::Group);
    (sorter.order, sorter.errors)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Level {
    Group,
    Project,
    Module,
}

impl Level {
    fn key(self) -> &'static str {
        match self {
            Self::Group => "group",
            Self::Project => "project",
            Self::Module => "module",
        }
    }

    fn name_in(self, descriptor: &Descriptor) -> &OrderedName {
        match self {
            Self::Group => &descriptor.group,
            Self::Project => &descriptor.project,
            Self::Module => &descriptor.module,
        }
    }
}

/// All that the descriptors say of one group, project or module.
#[derive(Default)]
struct Declaration<'a> {
    descriptors: Vec<usize>,
    after: BTreeSet<&'a str>,
}

/// A step of the depth-first search, which has a stack of its own because a chain of `after` may be long.
enum Visit<'a> {
    Enter(&'a str),
    /// All that the name loads after has been placed.
    Place(&'a str),
}

struct Sorter<'a> {
    descriptors: &'a [&'a Descriptor],
    order: Vec<usize>,
    errors: Vec<OrderError>,
}

impl<'a> Sorter<'a> {
    /// Places some descriptors that agree on all levels above this one.
    fn sort(&mut self, members: &[usize], level: Level) {
        let declarations = self.declarations(members, level);
        let mut stack: Vec<_> = declarations
            .keys()
            .rev()
            .copied()
            .map(Visit::Enter)
            .collect();
        // The platform comes first even where a descriptor forgets to say so.
        if level == Level::Group {
            stack.push(Visit::Enter(Descriptor::PLATFORM_GROUP));
        }
        let mut entered: Vec<&str> = Vec::new();
        let mut placed = BTreeSet::new();
        while let Some(visit) = stack.pop() {
            match visit {
                Visit::Enter(name) if placed.contains(name) => {}
                Visit::Enter(name) => {
                    // An absent name is normal: Maven supplies it.
                    let Some(declaration) = declarations.get(name) else {
                        continue;
                    };
                    if let Some(start) = entered.iter().position(|open| *open == name) {
                        let cycle = entered[start..].join(" after ");
                        let message =
                            format!("a cycle in the {} order: {cycle} after {name}", level.key());
                        self.report(declaration.descriptors[0], level, name, message);
                        continue;
                    }
                    entered.push(name);
                    stack.push(Visit::Place(name));
                    stack.extend(declaration.after.iter().rev().copied().map(Visit::Enter));
                }
                Visit::Place(name) => {
                    entered.pop();
                    placed.insert(name);
                    self.place(name, &declarations[name].descriptors, level);
                }
            }
        }
    }

    fn declarations(&self, members: &[usize], level: Level) -> BTreeMap<&'a str, Declaration<'a>> {
        let mut declarations: BTreeMap<_, Declaration<'_>> = BTreeMap::new();
        for &member in members {
            let ordered = level.name_in(self.descriptors[member]);
            let declaration = declarations.entry(ordered.name()).or_default();
            declaration.descriptors.push(member);
            declaration
                .after
                .extend(ordered.after().iter().map(String::as_str));
        }
        declarations
    }

    fn place(&mut self, name: &str, members: &[usize], level: Level) {
        match level {
            Level::Group => self.sort(members, Level::Project),
            Level::Project => self.sort(members, Level::Module),
            Level::Module => {
                self.order.push(members[0]);
                for &repeat in &members[1..] {
                    let message = format!("module {name} is declared a second time");
                    self.report(repeat, level, name, message);
                }
            }
        }
    }

    fn report(&mut self, descriptor: usize, level: Level, name: &str, message: String) {
        self.errors.push(OrderError {
            descriptor,
            level: level as usize,
            name: name.to_owned(),
            message,
        });
    }
}
