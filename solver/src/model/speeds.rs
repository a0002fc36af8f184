//! Finds the speed and sense of every shaft and station from the gearing between them.

use std::collections::VecDeque;

use super::{Machine, Site};
use crate::element::{Freedom, Place};
use crate::error::{Error, Result};

/// Two paths through a loop of gears must give the same speed to this share.
const AGREEMENT: f64 = 1e-11;

/// `sum(factor * speed of rotor) = 0`. Rotors are the shafts, then the bodies.
struct Relation {
    member: usize,
    terms: Vec<(usize, f64)>,
}

impl Machine {
    fn rotor(&self, site: Site) -> Option<usize> {
        match site {
            Site::Ground => None,
            Site::Shaft { shaft, .. } => Some(shaft),
            Site::Body(body) => Some(self.shafts.len() + body),
        }
    }

    /// The speed of a site over that of the first shaft.
    pub fn ratio(&self, site: Site) -> f64 {
        match site {
            Site::Ground => 0.0,
            Site::Shaft { shaft, .. } => self.shafts[shaft].ratio,
            Site::Body(body) => self.bodies[body].ratio,
        }
    }

    /// The size of the speed ratio of the fastest shaft; 0 if there is no shaft.
    pub fn fastest_ratio(&self) -> f64 {
        self.shafts.iter().map(|shaft| shaft.ratio.abs()).fold(0.0, f64::max)
    }

    /// 1 or -1: turns a twist about z into one in the site's own running direction.
    pub fn sense(&self, site: Site) -> f64 {
        if self.ratio(site) < 0.0 { -1.0 } else { 1.0 }
    }

    /// The size of the speed ratio of the place whose speed an analysis names. It rescales the speed of
    /// the machine and never turns it round, so it is positive.
    pub fn reference(&self, place: Option<&Place>) -> Result<f64> {
        let Some(place) = place else { return Ok(1.0) };
        let site =
            self.moving_site(place, Freedom::Twist).map_err(|error| error.at("reference"))?;
        match self.ratio(site) {
            0.0 => {
                Err(Error::input("this place does not turn", "name one that does").at("reference"))
            }
            ratio => Ok(ratio.abs()),
        }
    }

    fn relations(&self) -> Vec<Relation> {
        let mut relations = Vec::new();
        for (index, member) in self.members.iter().enumerate() {
            for coordinate in member.element.gearing() {
                let twists =
                    coordinate.terms().filter(|(_, freedom, _)| *freedom == Freedom::Twist);
                let terms = twists.filter_map(|(port, _, factor)| {
                    Some((self.rotor(*member.sites.get(port)?)?, factor))
                });
                relations.push(Relation { member: index, terms: terms.collect() });
            }
        }
        relations
    }

    pub(super) fn solve_speeds(&mut self) -> Result<()> {
        let relations = self.relations();
        let mut speeds: Vec<Option<f64>> =
            self.shafts.iter().map(|shaft| shaft.given_ratio).collect();
        speeds.extend(
            self.bodies.iter().map(|body| (!body.motion.has(Freedom::Twist)).then_some(0.0)),
        );
        let mut touching = vec![Vec::new(); speeds.len()];
        for relation in &relations {
            relation.terms.iter().for_each(|(rotor, _)| touching[*rotor].push(relation));
        }
        // The first rotor, and then the first of each train that is still unset, turns at ratio 1.
        let mut queue: VecDeque<usize> =
            (0..speeds.len()).filter(|&rotor| speeds[rotor].is_some()).collect();
        for relation in relations.iter().filter(|relation| relation.terms.len() == 1) {
            queue.extend(
                self.apply(relation, &mut speeds)
                    .map_err(|error| error.at_item("elements", relation.member))?,
            );
        }
        let differentials: Vec<&Relation> =
            relations.iter().filter(|relation| relation.terms.len() > 2).collect();
        for seed in 0..speeds.len() {
            let is_open = |relation: &&&Relation| {
                let speeds = || relation.terms.iter().map(|(rotor, _)| speeds[*rotor]);
                speeds().any(|speed| speed.is_none())
                    && speeds().any(|speed| speed.is_some_and(|speed| speed != 0.0))
            };
            if let Some(relation) = differentials.iter().find(is_open).filter(|_| queue.is_empty())
            {
                let remedy = "say which member is \"held\", make one the ground, or give a second shaft its \"speed_ratio\"";
                return Err(Error::input("one speed does not fix the others here", remedy)
                    .at_item("elements", relation.member));
            }
            if speeds[seed].is_none() {
                speeds[seed] = Some(1.0);
                queue.push_back(seed);
            }
            while let Some(rotor) = queue.pop_front() {
                for relation in &touching[rotor] {
                    queue.extend(
                        self.apply(relation, &mut speeds)
                            .map_err(|error| error.at_item("elements", relation.member))?,
                    );
                }
            }
        }
        let ratios = self
            .shafts
            .iter_mut()
            .map(|shaft| &mut shaft.ratio)
            .chain(self.bodies.iter_mut().map(|body| &mut body.ratio));
        ratios.zip(speeds).for_each(|(ratio, speed)| *ratio = speed.unwrap_or(0.0) + 0.0);
        Ok(())
    }

    /// Sets the one unknown speed of a relation and returns its rotor, or checks a relation with none.
    fn apply(&self, relation: &Relation, speeds: &mut [Option<f64>]) -> Result<Option<usize>> {
        let known =
            || relation.terms.iter().filter_map(|&(rotor, factor)| Some(factor * speeds[rotor]?));
        let (sum, size) = (known().sum::<f64>(), known().map(f64::abs).sum::<f64>());
        let unknown: Vec<_> =
            relation.terms.iter().filter(|(rotor, _)| speeds[*rotor].is_none()).collect();
        match (&unknown[..], relation.terms.last()) {
            ([(rotor, factor)], _) => {
                let speed = -sum / factor;
                if speed != 0.0 && !(1e-9..=1e9).contains(&speed.abs()) {
                    return Err(Error::input(
                        "the overall speed ratio passes a billion here",
                        "check the gear ratios",
                    ));
                }
                speeds[*rotor] = Some(speed);
                Ok(Some(*rotor))
            }
            ([], Some(&(rotor, factor))) if sum.abs() > AGREEMENT * size => {
                let elsewhere = speeds[rotor].unwrap_or(0.0);
                let here = elsewhere - sum / factor;
                let name = match rotor.checked_sub(self.shafts.len()) {
                    Some(body) => self.describe(Site::Body(body)),
                    None => self.shaft_label(rotor),
                };
                Err(Error::input(
                    format!(
                        "the train is locked: {name} has speed ratio {here} through this element, but {elsewhere} by another path"
                    ),
                    "make the ratios round the loop agree, with \"teeth\" for exact ones; \
                     an external mesh reverses the sense and \"internal\": true keeps it",
                ))
            }
            _ => Ok(None),
        }
    }
}
