//! Rules as egg patterns. A pattern only finds the shape; the kernel computes the other side, with its
//! exact weights and under its side conditions.

use egg::{ENodeOrVar, Id, Pattern, PatternAst, Searcher, Subst, Var};

use super::super::Proof;
use super::super::script::Rule;
use super::Saturation;
use super::graph::{ENode, Graph, Leaf};
use crate::base::budget::spend;
use crate::base::{Map, Set};
use crate::kernel::Axiom::{self, *};
use crate::term::{Node, Term};
use crate::weight::Probability;

/// The left side of an axiom, and the right side if that determines the left without growing for ever.
/// `?a` is an action, `?c` and `?d` are tests, `?x` is a fixpoint, and `?r` and `?s` are weights.
fn sides(axiom: Axiom) -> (&'static str, Option<&'static str>) {
    match axiom {
        AmpComm => ("(& ?e ?f)", None),
        AmpAssoc => ("(& ?e (& ?f ?g))", Some("(& (& ?e ?f) ?g)")),
        AmpUnit => ("(& ?e fail)", None),
        ChoiceComm | ChoiceOne => ("(+ ?r ?e ?f)", None),
        ChoiceAssoc => ("(+ ?s (+ ?r ?e ?f) ?g)", Some("(+ ?r ?e (+ ?s ?f ?g))")),
        ChoiceIdem => ("(+ ?r ?e ?e)", None),
        SeqAssoc => ("(; (; ?e ?f) ?g)", Some("(; ?e (; ?f ?g))")),
        SkipSeq => ("(; skip ?e)", None),
        SeqSkip => ("(; ?e skip)", None),
        FailSeq => ("(; fail ?e)", None),
        SeqFail => ("(; ?e fail)", None),
        AmpSeq => ("(; (& ?e ?f) ?g)", Some("(& (; ?e ?g) (; ?f ?g))")),
        ChoiceSeq => ("(; (+ ?r ?e ?f) ?g)", Some("(+ ?r (; ?e ?g) (; ?f ?g))")),
        ChoiceAmp => ("(& (+ ?r ?e ?f) ?g)", Some("(+ ?r (& ?e ?g) (& ?f ?g))")),
        ActionAmp => ("(; ?a (& ?e ?f))", Some("(& (; ?a ?e) (; ?a ?f))")),
        ActionChoice => ("(; ?a (+ ?r ?e ?f))", Some("(+ ?r (; ?a ?e) (; ?a ?f))")),
        Unfold => ("?x", None),
        TestTrue | TestFalse => ("?c", None),
        TestSeq => ("(; ?c ?d)", None),
        TestCases => ("(& ?c ?d)", None),
        TestAmp => ("(; ?c (& ?e ?f))", Some("(& (; ?c ?e) (; ?c ?f))")),
        TestChoice => ("(; ?c (+ ?r ?e ?f))", Some("(+ ?r (; ?c ?e) (; ?c ?f))")),
    }
}

/// The pattern of one side of a lemma, with variables named as in [`sides`].
fn pattern_of(term: &Term, names: &mut Map<Leaf, usize>) -> String {
    spend(20);
    let mut variable = |kind: char, leaf: Leaf| {
        let next = names.len();
        format!("?{kind}{}", names.entry(leaf).or_insert(next))
    };
    let leaf = Leaf::Term(term.clone());
    match term.node() {
        Node::Skip => "skip".into(),
        Node::Fail => "fail".into(),
        Node::Action(_) => variable('a', leaf),
        Node::Test(_) => variable('c', leaf),
        Node::Rec(..) => variable('x', leaf),
        Node::Expr { .. } | Node::Var(_) => variable('e', leaf),
        Node::Amp(e, f) => format!("(& {} {})", pattern_of(e, names), pattern_of(f, names)),
        Node::Seq(e, f) => format!("(; {} {})", pattern_of(e, names), pattern_of(f, names)),
        Node::Choice(w, e, f) => {
            format!(
                "(+ {} {} {})",
                variable('r', Leaf::Weight(w.clone())),
                pattern_of(e, names),
                pattern_of(f, names)
            )
        }
    }
}

/// One direction of a rule.
pub struct Rewrite {
    rule: Rule,
    forwards: bool,
    pattern: Pattern<ENode>,
    tried: Set<Term>,
    /// The most new matches to take in a round. Rules that match everywhere must not crowd out the rest.
    quota: usize,
    waiting: bool,
}

impl Rewrite {
    /// The directions in which `rule` is searched for.
    pub fn of(rule: &Rule) -> Vec<Self> {
        let patterns = match rule {
            Rule::Axiom(axiom) => {
                [Some(sides(*axiom).0), sides(*axiom).1].map(|side| side.map(str::to_owned))
            }
            Rule::Lemma(lemma, _) => lemma.equation().sides().map(|side| {
                // A lone `expr` matches everything.
                (side.size() < 300 && !matches!(side.node(), Node::Expr { .. }))
                    .then(|| pattern_of(side, &mut Map::default()))
            }),
            Rule::Boolean | Rule::Local(_) => [None, None],
        };
        let rewrite = |(pattern, forwards): (Option<String>, bool)| {
            Some(Self {
                rule: rule.clone(),
                forwards,
                pattern: pattern?.parse().ok()?,
                tried: Set::default(),
                quota: 100,
                waiting: false,
            })
        };
        patterns
            .into_iter()
            .zip([true, false])
            .filter_map(rewrite)
            .collect()
    }

    /// Whether matches were left for a later round.
    pub fn is_waiting(&self) -> bool {
        self.waiting
    }

    /// The steps that are new in this round.
    pub fn steps(&mut self, graph: &Graph, saturation: &Saturation) -> Vec<Proof> {
        let (mut steps, room) = (Vec::new(), self.tried.len() + self.quota);
        let mut classes: Vec<_> = graph.egraph.classes().map(|class| class.id).collect();
        classes.sort();
        for class in classes {
            spend(15);
            let matches = self
                .pattern
                .search_eclass_with_limit(&graph.egraph, class, 2_000);
            for subst in matches.iter().flat_map(|matches| &matches.substs) {
                spend(30);
                for term in instances(graph, &self.pattern.ast, self.pattern.ast.root(), subst) {
                    if self.tried.len() < room
                        && self.is_useful(graph, subst)
                        && self.tried.insert(term.clone())
                    {
                        let sides = if self.forwards {
                            [Some(&term), None]
                        } else {
                            [None, Some(&term)]
                        };
                        steps.extend(
                            saturation
                                .facts
                                .apply(&self.rule, sides, saturation.worst)
                                .filter(is_writable),
                        );
                    }
                }
            }
            if self.tried.len() == room {
                break;
            }
        }
        self.waiting = self.tried.len() == room;
        self.quota += if self.waiting { self.quota / 2 } else { 0 };
        steps
    }

    /// `choice_idem` makes a class its own child, and reassociating through that invents weights for ever.
    fn is_useful(&self, graph: &Graph, subst: &Subst) -> bool {
        let Rule::Axiom(ChoiceAssoc) = self.rule else {
            return true;
        };
        let class = |name: &str| {
            name.parse()
                .ok()
                .and_then(|var: Var| subst.get(var).copied())
        };
        let (Some(e), Some(f), Some(g), Some(r), Some(s)) = (
            class("?e"),
            class("?f"),
            class("?g"),
            class("?r"),
            class("?s"),
        ) else {
            return false;
        };
        let (inner, other) = if self.forwards {
            ([r, e, f], g)
        } else {
            ([s, f, g], e)
        };
        let whole = graph.egraph.lookup(ENode::Choice(inner));
        ![Some(inner[1]), Some(inner[2]), Some(other)].contains(&whole) && inner[1] != inner[2]
    }
}

/// Whether the new weights are defined on their whole range, as those in a script must be.
fn is_writable(step: &Proof) -> bool {
    let weight = |term: &Term| {
        if let Node::Choice(weight, ..) = term.node() {
            Some(Probability::clone(weight))
        } else {
            None
        }
    };
    let near_top = step
        .equation()
        .sides()
        .into_iter()
        .filter_map(Term::operands)
        .flat_map(|(e, f)| [e, f]);
    near_top
        .filter_map(weight)
        .all(|weight| weight.check_defined().is_ok())
}

/// The terms that a match stands for: the smallest of its class for a variable, or each leaf of the right kind.
fn instances(graph: &Graph, pattern: &PatternAst<ENode>, at: Id, subst: &Subst) -> Vec<Term> {
    let pairs = |[e, f]: [Id; 2], join: &dyn Fn(&Term, &Term) -> Term| {
        let seconds = instances(graph, pattern, f, subst);
        instances(graph, pattern, e, subst)
            .iter()
            .flat_map(|e| seconds.iter().map(move |f| join(e, f)))
            .take(16)
            .collect()
    };
    match &pattern[at] {
        ENodeOrVar::ENode(ENode::Amp(operands)) => pairs(*operands, &Term::amp),
        ENodeOrVar::ENode(ENode::Seq(operands)) => pairs(*operands, &Term::seq),
        ENodeOrVar::ENode(ENode::Choice([w, e, f])) => match &pattern[*w] {
            ENodeOrVar::Var(var)
                if let Some(Leaf::Weight(weight)) = graph.leaves(subst[*var]).next() =>
            {
                pairs([*e, *f], &|e, f| e.choice(weight, f))
            }
            _ => Vec::new(),
        },
        ENodeOrVar::ENode(ENode::Skip) => vec![Term::skip()],
        ENodeOrVar::ENode(_) => vec![Term::fail()],
        ENodeOrVar::Var(var) => {
            let terms = graph.leaves(subst[*var]).filter_map(|leaf| {
                if let Leaf::Term(term) = leaf {
                    Some(term.clone())
                } else {
                    None
                }
            });
            match var.to_string().as_bytes().get(1) {
                Some(b'a') => terms
                    .filter(|term| matches!(term.node(), Node::Action(_)))
                    .collect(),
                // The tests in one class are mostly equivalent, so a few of them will do.
                Some(b'c' | b'd') => terms
                    .filter(|term| matches!(term.node(), Node::Test(_)))
                    .take(2)
                    .collect(),
                Some(b'x') => terms
                    .filter(|term| matches!(term.node(), Node::Rec(..)))
                    .collect(),
                _ => Vec::from_iter(graph.smallest(subst[*var]).cloned()),
            }
        }
    }
}
