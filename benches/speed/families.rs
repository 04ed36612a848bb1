//! True equations of growing size, as `.pkp` files and as Maude programs.

use num_bigint::BigInt;
use num_rational::BigRational;

/// One expression in both notations.
#[derive(Clone)]
enum Expr {
    Name(String),
    List(char, Vec<Expr>),
    Choice(Vec<(Expr, BigRational)>),
}

impl Expr {
    /// Every operator is binary, and nests to the right.
    fn write(&self, maude: bool, out: &mut String) {
        let operands: Vec<(String, &Expr)> = match self {
            Self::Name(name) => return out.push_str(name),
            Self::List(_, items) if items.is_empty() => return out.push_str("fail"),
            Self::List(operator, items) => items
                .iter()
                .map(|item| (operator.to_string(), item))
                .collect(),
            Self::Choice(branches) => {
                let mut rest: BigRational = branches.iter().map(|branch| &branch.1).sum();
                let share = |(_, weight): &(Expr, BigRational)| {
                    let share = weight / &rest;
                    rest -= weight;
                    share.to_string()
                };
                branches
                    .iter()
                    .map(share)
                    .zip(branches.iter().map(|branch| &branch.0))
                    .collect()
            }
        };
        let Some(((_, last), others)) = operands.split_last() else {
            return;
        };
        for (operator, operand) in others {
            let (before, after) = match (maude, operator.as_str()) {
                (true, "&") => ("amp(".to_owned(), ", ".to_owned()),
                (true, ";") => ("cmp(".to_owned(), ", ".to_owned()),
                (true, weight) => (format!("ch({weight}, "), ", ".to_owned()),
                (false, "&" | ";") => ("(".to_owned(), format!(" {operator} ")),
                (false, weight) => ("(".to_owned(), format!(" +[{weight}] ")),
            };
            out.push_str(&before);
            operand.write(maude, out);
            out.push_str(&after);
        }
        last.write(maude, out);
        out.push_str(&")".repeat(others.len()));
    }

    fn text(&self, maude: bool) -> String {
        let mut out = String::new();
        self.write(maude, &mut out);
        out
    }
}

fn name(text: impl ToString) -> Expr {
    Expr::Name(text.to_string())
}

fn uniform(items: impl Iterator<Item = Expr>) -> Expr {
    Expr::Choice(
        items
            .map(|item| (item, BigRational::from_integer(1.into())))
            .collect(),
    )
}

fn sides(family: &str, n: usize) -> [Expr; 2] {
    let letter = |i: usize| name(format!("a{i}"));
    match family {
        // A uniform choice among n actions, in two orders.
        "shuffle" => [
            uniform((0..n).map(letter)),
            uniform((0..n).rev().map(letter)),
        ],
        // n independent coins, and the binomial distribution.
        "binomial" => {
            let ways = std::iter::successors(Some((0, BigInt::from(1))), |(k, ways)| {
                (*k < n).then(|| (k + 1, ways * (n - k) / (k + 1)))
            });
            let counts = ways
                .map(|(k, ways)| (Expr::List('&', vec![name("a"); k]), ways.into()))
                .collect();
            [
                Expr::List('&', vec![uniform([name("a"), name("fail")].into_iter()); n]),
                Expr::Choice(counts),
            ]
        }
        // The paper's network with n servers, all but one patched and one attacked, and its product.
        "network" => {
            let servers = |spared: usize, hit: Option<usize>| {
                let copies = |i| {
                    std::iter::repeat_n(
                        letter(i),
                        2 * usize::from(i != spared) + usize::from(Some(i) == hit),
                    )
                };
                Expr::List('&', (0..n).flat_map(copies).collect())
            };
            let strategies = vec![
                uniform((0..n).rev().map(|spared| servers(spared, None))),
                uniform((0..n).map(letter)),
            ];
            [
                Expr::List('&', strategies),
                uniform(
                    (0..n)
                        .rev()
                        .flat_map(|spared| (0..n).map(move |hit| servers(spared, Some(hit)))),
                ),
            ]
        }
        // (a & b)^n, and its 2^n words.
        _ => {
            let word = |bits: usize| {
                Expr::List(
                    ';',
                    (0..n)
                        .rev()
                        .map(|place| name(["a", "b"][bits >> place & 1]))
                        .collect(),
                )
            };
            [
                Expr::List(';', vec![Expr::List('&', vec![name("a"), name("b")]); n]),
                Expr::List('&', (0..1 << n).map(word).collect()),
            ]
        }
    }
}

/// The equation as a `.pkp` file.
pub fn pkp(family: &str, n: usize) -> String {
    let [left, right] = sides(family, n).map(|side| side.text(false));
    format!("theorem {family}_{n} : {left} = {right}\n")
}

/// The equation as a program for the module `encoding` of `table1.maude`.
pub fn maude(family: &str, n: usize, encoding: &str) -> String {
    let [left, right] = sides(family, n).map(|side| side.text(true));
    let letters: String = (0..n).map(|i| format!(" a{i}")).collect();
    format!(
        "set show command off .\nfmod P is inc {encoding} . ops a b{letters} : -> Letter . endfm\nred {left} == {right} .\nquit\n"
    )
}
