//! With no spanning parse: the fewest and cheapest pieces that cover the sentence.

use super::chart::How;
use super::engine_term;
use super::forest::Reader;
use super::indices::Equations;
use crate::bag::{Bag, LITERAL, NodeId, Note};

const PIECE_COST: i32 = 100;
/// A spanning parse that costs more than this competes with the fragments, which then pay so much for each cut.
const STRAINED_COST: i32 = 50;
const SEAM_COST: i32 = 10;
/// What a word that no `fragment` takes pays on top, if it has terms, has none, or has no sign at all.
const LONE_COST: i32 = 60;
const MEANINGLESS_COST: i32 = 120;
const LITERAL_COST: i32 = 300;

#[derive(Clone, Copy)]
enum Piece {
    Phrase,
    Word { edge: u32, how: How },
    Literal { stretch: usize },
}

impl Reader<'_> {
    pub fn fragments(&mut self) -> Vec<Bag> {
        let (last, (_, path)) = (self.lattice.nodes - 1, self.cheapest_path(PIECE_COST));
        let read = |(from, to, piece)| {
            let root = self.piece(from, to, piece);
            let bag = self.finish(root, to == last);
            self.piece += 1;
            bag
        };
        path.into_iter().rev().map(read).collect()
    }

    /// Whether a spanning parse of this cost is so strained that its fragments are likelier to be right.
    pub(super) fn is_strained(&mut self, cost: i32) -> bool {
        cost > STRAINED_COST && {
            let (total, path) = self.cheapest_path(SEAM_COST);
            path.len() > 1 && total - SEAM_COST < cost
        }
    }

    /// The total cost, and the pieces from right to left.
    fn cheapest_path(&mut self, piece_cost: i32) -> (i32, Vec<(usize, usize, Piece)>) {
        let nodes = self.lattice.nodes;
        let mut best: Vec<Option<(i32, usize, Piece)>> = vec![None; nodes];
        best[0] = Some((0, 0, Piece::Phrase));
        let mut stretches = self.lattice.stretches.iter().enumerate().peekable();
        for to in 1..nodes {
            let mut choices = Vec::new();
            for from in 0..to {
                let cheapest = self.closings(from, to, true).iter().map(|closing| closing.total).min();
                choices.extend(cheapest.map(|cost| (cost, from, Piece::Phrase)));
            }
            while let Some((at, stretch)) = stretches.next_if(|(_, stretch)| stretch.to == to) {
                let (cost, piece) = self.lone(at);
                choices.extend((!stretch.piece.is_for_phrases).then_some((cost, stretch.from, piece)));
            }
            let total = |(cost, from, piece): (i32, usize, Piece)| {
                Some((best[from]?.0.saturating_add(piece_cost + cost), from, piece))
            };
            best[to] = choices.into_iter().filter_map(total).min_by_key(|&(total, ..)| total);
        }
        let (mut path, mut to) = (Vec::new(), nodes - 1);
        while let Some((_, from, piece)) = best[to].filter(|_| to > 0) {
            path.push((from, to, piece));
            to = from;
        }
        (best[nodes - 1].map_or(0, |(total, ..)| total), path)
    }

    fn lone(&self, at: usize) -> (i32, Piece) {
        let stretch = &self.lattice.stretches[at];
        let edges = self.chart.edges_over(stretch.from, stretch.to);
        let derivations =
            edges.flat_map(|edge| self.chart.derivations_of(edge).map(move |derivation| (edge, derivation)));
        let choices = derivations.filter_map(|(edge, derivation)| match derivation.how {
            How::Word { stretch: own, lexeme } if own as usize == at && !stretch.is_punctuation => {
                let (lexeme, how) = (&stretch.piece.lexemes[lexeme as usize], derivation.how);
                (!lexeme.instance.is_meaningless).then_some((derivation.cost + LONE_COST, Piece::Word { edge, how }))
            }
            _ => None,
        });
        let literal_cost = match stretch.piece.has_meaningless_sign() {
            _ if stretch.is_punctuation => 0,
            true => MEANINGLESS_COST,
            false => LITERAL_COST,
        };
        choices.min_by_key(|&(cost, _)| cost).unwrap_or((literal_cost, Piece::Literal { stretch: at }))
    }

    fn piece(&mut self, from: usize, to: usize, piece: Piece) -> NodeId {
        match piece {
            Piece::Phrase => {
                let closings = self.closings(from, to, true);
                self.closed(&closings)
            }
            Piece::Word { edge, how } => {
                let (mut parts, mut equations) =
                    (vec![self.derivation(how, 0, (from as u16, to as u16))], Equations::new());
                self.chart.edges[edge as usize]
                    .shown
                    .iter()
                    .for_each(|&open| self.chart.indices.close(open, &mut equations));
                self.add_equations(&equations, &mut parts);
                self.bag.and(parts)
            }
            Piece::Literal { stretch } => {
                let stretch = &self.lattice.stretches[stretch];
                let is_known = stretch.is_punctuation || stretch.piece.has_meaningless_sign();
                let foreign = !is_known && stretch.piece.text.chars().any(char::is_lowercase);
                let note = Note { position: stretch.token as u16, piece: self.piece, foreign, spelling: None };
                let text =
                    if stretch.is_punctuation { &stretch.piece.text } else { stretch.piece.text.trim_matches('+') };
                self.bag.term(engine_term(LITERAL, text, note))
            }
        }
    }
}
