//! A recursive-descent parser, from a formula's text to its expression tree.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = signed { ("*" | "/") signed }
//! signed  = ("+" | "-") signed | atom [ "^" signed | "²" | "³" ]
//! atom    = number | name | name "(" sum { "," sum } ")" | "(" sum ")"
//! ```

use std::ops::Range;

use super::formula::{Formula, Variable};
use super::functions::{self, CONSTANTS, FUNCTIONS, Function};
use super::tokens::{self, Token};
use crate::scene::Parameter;

/// These limits, in characters and in levels, keep the recursion over a tree inside a thread's
/// stack.
const MAX_LENGTH: usize = 2000;
const MAX_DEPTH: usize = 64;

#[derive(Debug, PartialEq)]
pub(crate) struct ParseError {
    /// The bytes at fault.
    pub span: Range<usize>,
    pub message: String,
}

type Result<T> = std::result::Result<T, ParseError>;

/// Whether a formula may use u and v.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    Constant,
    Coordinate,
}

/// A parameter hides a constant of the same name.
pub(crate) fn parse(text: &str, parameters: &[Parameter], scope: Scope) -> Result<Formula> {
    if let Some((offset, _)) = text.char_indices().nth(MAX_LENGTH) {
        let message = format!("this formula is over the limit of {MAX_LENGTH} characters");
        return Err(ParseError { span: offset..text.len(), message });
    }
    let (token, span) = tokens::next(text, 0);
    let mut parser = Parser { text, parameters, scope, token, span, depth: 0 };
    let formula = parser.sum()?;
    if parser.token == Token::End { Ok(formula) } else { Err(parser.unexpected_after_value()) }
}

/// Whether a formula would read this as one name.
pub(crate) fn is_name(text: &str) -> bool {
    tokens::next(text, 0) == (Token::Name(text), 0..text.len())
}

/// "; did you mean `x`?" for the nearest of the known names, if any is near by optimal string
/// alignment distance.
pub(crate) fn suggestion<'a>(
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    suggestion_among(name, &mut known.into_iter())
}

fn suggestion_among(name: &str, known: &mut dyn Iterator<Item = &str>) -> Option<String> {
    /// The distance takes quadratic time, so a longer name gets no suggestion.
    const MAX_NAME_LENGTH: usize = 63;
    let lower = name.to_lowercase();
    let length = lower.chars().count();
    if length > MAX_NAME_LENGTH {
        return None;
    }
    let distance = |known: &str| strsim::osa_distance(&lower, &known.to_lowercase());
    let measured = known.map(|known| (distance(known), known));
    let (distance, nearest) = measured.min_by_key(|pair| pair.0)?;
    (distance < length && distance <= length.div_ceil(3))
        .then(|| format!("; did you mean `{nearest}`?"))
}

struct Parser<'a> {
    text: &'a str,
    parameters: &'a [Parameter],
    scope: Scope,
    /// The next token, and its bytes.
    token: Token<'a>,
    span: Range<usize>,
    depth: usize,
}

impl Parser<'_> {
    /// Moves on, and gives the bytes of the token that it left.
    fn advance(&mut self) -> Range<usize> {
        let left = self.span.clone();
        (self.token, self.span) = tokens::next(self.text, left.end);
        left
    }

    fn accept(&mut self, token: Token) -> bool {
        let found = self.token == token;
        if found {
            self.advance();
        }
        found
    }

    fn error(&self, message: impl Into<String>) -> ParseError {
        ParseError { span: self.span.clone(), message: message.into() }
    }

    fn sum(&mut self) -> Result<Formula> {
        let mut sum = self.product()?;
        loop {
            let operation: fn(f64, f64) -> f64 = match self.token {
                Token::Plus => |x, y| x + y,
                Token::Minus => |x, y| x - y,
                _ => return Ok(sum),
            };
            self.advance();
            sum = Formula::binary(operation, sum, self.product()?);
        }
    }

    fn product(&mut self) -> Result<Formula> {
        let mut product = self.factor()?;
        loop {
            product = if self.accept(Token::Times) {
                Formula::binary(|x, y| x * y, product, self.factor()?)
            } else if self.accept(Token::Divide) {
                Formula::binary(|x, y| x / y, product, self.signed()?)
            } else {
                return Ok(product);
            };
        }
    }

    /// Reads `2π` as a product. It is not read so after `/` or `^`, where books disagree on what
    /// it means.
    fn factor(&mut self) -> Result<Formula> {
        let start = self.span.start;
        let factor = self.signed()?;
        let is_numeral = |text: &str| text.trim_start_matches(['-', '−']).parse::<f64>().is_ok();
        if self.token == Token::Name("π") && is_numeral(&self.text[start..self.span.start]) {
            return Ok(Formula::binary(|x, y| x * y, factor, self.signed()?));
        }
        Ok(factor)
    }

    fn signed(&mut self) -> Result<Formula> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(
                self.error(format!("this formula nests past the limit of {MAX_DEPTH} levels"))
            );
        }
        let formula = if self.accept(Token::Minus) {
            Formula::unary(|x| -x, self.signed()?)
        } else if self.accept(Token::Plus) {
            self.signed()?
        } else {
            self.power()?
        };
        self.depth -= 1;
        Ok(formula)
    }

    fn power(&mut self) -> Result<Formula> {
        let base = self.atom()?;
        let exponent = match self.token {
            Token::Power => {
                self.advance();
                self.signed()?
            }
            Token::Superscript(exponent) => {
                self.advance();
                Formula::Number(exponent)
            }
            _ => return Ok(base),
        };
        Ok(Formula::binary(functions::power, base, exponent))
    }

    fn atom(&mut self) -> Result<Formula> {
        match self.token {
            Token::Number(number) => {
                self.advance();
                Ok(Formula::Number(number))
            }
            Token::Name(name) => {
                let span = self.advance();
                if self.token == Token::Open {
                    self.call(name, span)
                } else {
                    self.named(name, span)
                }
            }
            Token::Open => {
                let opening = self.advance();
                let inner = self.sum()?;
                self.close(opening)?;
                Ok(inner)
            }
            Token::End if self.span.start == 0 => Err(self.error("this formula is empty")),
            Token::End => Err(self.error("the formula ends where a value should follow")),
            _ => Err(self.error(format!("expected a value, not `{}`", self.word()))),
        }
    }

    fn close(&mut self, opening: Range<usize>) -> Result<()> {
        if self.token == Token::End {
            return Err(ParseError { span: opening, message: "this `(` is never closed".into() });
        }
        if self.accept(Token::Close) { Ok(()) } else { Err(self.unexpected_after_value()) }
    }

    fn word(&self) -> &str {
        &self.text[self.span.clone()]
    }

    fn unexpected_after_value(&self) -> ParseError {
        let word = self.word();
        self.error(match self.token {
            Token::Close => "this `)` closes nothing".into(),
            Token::Comma => {
                "a comma only separates a function's values; decimals take a point".into()
            }
            Token::Number(_) | Token::Name(_) | Token::Open => {
                format!("expected an operator before `{word}`; a product needs its `*`")
            }
            _ => format!("`{word}` has no meaning here"),
        })
    }

    fn values(&self) -> impl Iterator<Item = (&str, f64)> {
        let parameters = self.parameters.iter().map(|given| (given.name.as_str(), given.value));
        parameters.chain(CONSTANTS)
    }

    fn named(&self, name: &str, span: Range<usize>) -> Result<Formula> {
        let value = self.values().find(|value| value.0 == name);
        let message = match (value, Variable::named(name)) {
            (Some((_, value)), _) => return Ok(Formula::Number(value)),
            (_, Some(variable)) if self.scope == Scope::Coordinate => {
                return Ok(Formula::Variable(variable));
            }
            (_, Some(_)) => format!("`{name}` has a value only in a surface's x, y and z"),
            _ if FUNCTIONS.iter().any(|function| function.0 == name) => {
                format!("`{name}` is a function, and needs parentheses: `{name}(…)`")
            }
            _ => {
                let variables: &[&str] =
                    if self.scope == Scope::Coordinate { &["u", "v"] } else { &[] };
                let known = variables.iter().copied().chain(self.values().map(|value| value.0));
                let otherwise = match self.scope {
                    Scope::Coordinate => "; a surface's variables are `u` and `v`",
                    Scope::Constant => "; define it in [params], above its first use there",
                };
                let hint = suggestion(name, known).unwrap_or(otherwise.into());
                format!("unknown name `{name}`{hint}")
            }
        };
        Err(ParseError { span, message })
    }

    fn call(&mut self, name: &str, span: Range<usize>) -> Result<Formula> {
        let Some(&(_, function)) = FUNCTIONS.iter().find(|function| function.0 == name) else {
            let message = if self.named(name, span.clone()).is_ok() {
                format!("`{name}` is not a function; a product needs its `*`")
            } else if name == "log" {
                "unknown function `log`; write `ln` or `log10`".into()
            } else {
                let hint = suggestion(name, FUNCTIONS.iter().map(|function| function.0));
                format!("unknown function `{name}`{}", hint.unwrap_or_default())
            };
            return Err(ParseError { span, message });
        };
        let opening = self.advance();
        let (first, mut rest) = (self.sum()?, Vec::new());
        while self.accept(Token::Comma) {
            rest.push(self.sum()?);
        }
        self.close(opening)?;
        let wanted = match (function, rest.len()) {
            (Function::Unary(function), 0) => return Ok(Formula::unary(function, first)),
            (Function::Binary(function), 1) | (Function::Fold(function), 1..) => {
                return Ok(rest.into_iter().fold(first, |x, y| Formula::binary(function, x, y)));
            }
            (Function::Unary(_), _) => "one value",
            (Function::Binary(_), _) => "two values",
            (Function::Fold(_), _) => "two values or more",
        };
        Err(ParseError {
            span,
            message: format!("`{name}` takes {wanted}, not {}", rest.len() + 1),
        })
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{E, LN_2, PI, TAU};

    use proptest::prelude::*;

    use super::*;

    fn parsed(text: &str) -> Result<Formula> {
        parse(text, &[Parameter { name: "radius".into(), value: 3.0 }], Scope::Coordinate)
    }

    fn assert_values(cases: &[(&str, f64)]) {
        for &(text, expected) in cases {
            let value = parsed(text).unwrap().value(0);
            assert!((value - expected).abs() < 1e-14, "{text} gave {value}");
        }
    }

    #[test]
    fn operators_bind_as_in_a_textbook() {
        assert_values(&[("-2^2", -4.0), ("2^3^2", 512.0), ("1/2", 0.5), ("2^-1", 0.5)]);
        assert_values(&[("8/4/2", 1.0), ("8-4-2", 2.0), ("1+2*3", 7.0), ("(1+2)*-radius", -9.0)]);
        assert_values(&[("2**3", 8.0), ("1.5e2 + .5", 150.5), ("2*e", 2.0 * E), ("--1", 1.0)]);
    }

    #[test]
    fn pasted_symbols_read_as_typed_ones() {
        assert_values(&[("−2 × π", -TAU), ("2π/4", PI / 2.0), ("−2π", -TAU), ("τ ÷ 2", PI)]);
        assert_values(&[("−radius²", -9.0), ("2³·2", 16.0), ("√(16)\u{a0}+ 1", 5.0)]);
    }

    #[test]
    fn functions_have_their_known_values() {
        assert_values(&[("sin(pi/6)", 0.5), ("cos(pi/3)", 0.5), ("tan(pi/4)", 1.0)]);
        assert_values(&[("6*asin(0.5)", PI), ("3*acos(0.5)", PI), ("4*atan(1)", PI)]);
        assert_values(&[("sinh(ln(2))", 0.75), ("cosh(ln(2))", 1.25), ("tanh(ln(2))", 0.6)]);
        assert_values(&[("asinh(0.75)", LN_2), ("acosh(1.25)", LN_2), ("atanh(0.6)", LN_2)]);
        assert_values(&[("atan2(1, -1)", 0.75 * PI), ("exp(1)", E), ("log10(1000)", 3.0)]);
        assert_values(&[("log2(8)", 3.0), ("cbrt(-8)", -2.0), ("hypot(1, 2, 2)", 3.0)]);
        assert_values(&[("sign(0)", 0.0), ("sign(-3)*abs(-2)", -2.0), ("mod(-1, 3)", 2.0)]);
        assert_values(&[("floor(-1.5)", -2.0), ("ceil(-1.5)", -1.0), ("round(1.6)", 2.0)]);
        assert_values(&[("min(3, 1, 2)", 1.0), ("max(1, 3)", 3.0), ("pow(4, 1.5)", 8.0)]);
    }

    #[test]
    fn sine_and_cosine_vanish_at_right_angles_and_nowhere_else() {
        assert_values(&[("sin(7*pi)^0.1", 0.0), ("cos(pi/2)^0.1", 0.0), ("sin(1e-30)*1e30", 1.0)]);
    }

    #[test]
    fn what_is_undefined_stays_so() {
        for text in ["min(sqrt(-1), 0)", "max(0, ln(-1))", "sign(0/0)", "tan(pi/2)"] {
            assert!(!parsed(text).unwrap().value(0).is_finite(), "{text}");
        }
    }

    #[test]
    fn an_error_is_found_at_its_own_characters() {
        for (text, fault, message) in [
            ("2 × cso(u)", "cso", "did you mean `cos`?"),
            ("raduis + 1", "raduis", "did you mean `radius`?"),
            ("U", "U", "did you mean `u`?"),
            ("x * x", "x", "variables are `u` and `v`"),
            ("2u", "u", "needs its `*`"),
            ("1/2π", "π", "needs its `*`"),
            ("2^2π", "π", "needs its `*`"),
            ("radius(u)", "radius", "not a function"),
            ("sin u", "sin", "needs parentheses"),
            ("sin(u, v)", "sin", "takes one value, not 2"),
            ("atan2(u)", "atan2", "takes two values, not 1"),
            ("(u + 1", "(", "never closed"),
            ("u + 1)", ")", "closes nothing"),
            ("0,5", ",", "decimals take a point"),
            ("u % 2", "%", "no meaning"),
            ("u * / 2", "/", "expected a value"),
            ("u +", "", "ends where"),
            (" ", "", "empty"),
        ] {
            let error = parsed(text).unwrap_err();
            assert_eq!(&text[error.span], fault, "{text}");
            assert!(error.message.contains(message), "{text}: {}", error.message);
        }
    }

    #[test]
    fn formulas_are_read_up_to_their_limits_and_refused_past_them() {
        let longest = parsed(&("u+".repeat(MAX_LENGTH / 2 - 1) + "u")).unwrap();
        assert_eq!(
            longest.substitute(Variable::U, &Formula::Number(2.0)).value(0),
            MAX_LENGTH as f64
        );
        for text in ["u+".repeat(MAX_LENGTH) + "u", "(".repeat(99), "-".repeat(99), "2^".repeat(99)]
        {
            assert!(parsed(&text).unwrap_err().message.contains("limit"));
        }
    }

    /// A formula in full parentheses, with its value at u = 2 and v = 5.
    fn worked_formula() -> impl Strategy<Value = (String, f64)> {
        let leaves = [("u", 2f64), ("v", 5.0), ("radius", 3.0), ("0.25", 0.25)];
        let leaf = prop::sample::select(leaves.map(|(text, x)| (text.to_string(), x)).to_vec());
        leaf.prop_recursive(5, 40, 2, |inner| {
            (inner.clone(), inner, 0..4).prop_map(|((a, x), (b, y), operation)| match operation {
                0 => (format!("({a} - {b})"), x - y),
                1 => (format!("({a} * {b})"), x * y),
                2 => (format!("atan2({a}, {b})"), x.atan2(y)),
                _ => (format!("(abs({a}) + {b})"), x.abs() + y),
            })
        })
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(500))]

        #[test]
        fn a_row_holds_the_value_of_each_column((text, expected) in worked_formula()) {
            let along_u = parsed(&text).unwrap().substitute(Variable::U, &Formula::Row([7.0, 2.0].into()));
            prop_assert_eq!(along_u.substitute(Variable::V, &Formula::Number(5.0)).value(1), expected);
        }

        #[test]
        fn any_error_lies_on_whole_characters(text in "[uv0-9e.,()*/^+π−²√名 -]{0,12}") {
            if let Err(error) = parsed(&text) {
                prop_assert!(text.get(error.span).is_some());
            }
        }
    }
}
