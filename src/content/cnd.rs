//! Reads node types from a CND file, JCR's compact notation: what each extends, and the properties that it declares.

use crate::hcm::{DeclaredProperty, Name, NodeType, ValueType};
use crate::yaml::{Position, TextError};

const SIGNS: &str = "<>=[],-+()?!*";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Token<'t> {
    Sign(char),
    Word(&'t str),
    Quoted(&'t str),
}

pub fn read(text: &str) -> Result<Vec<NodeType>, TextError> {
    let mut parser = Parser {
        text,
        tokens: tokens(text)?,
        next: 0,
    };
    let mut types = Vec::new();
    while let Some(token) = parser.peek() {
        match token {
            Token::Sign('<') => parser.skip_namespace()?,
            Token::Sign('[') => types.push(parser.node_type()?),
            _ => return Err(parser.expected("a node type in [ ], or a namespace in < >")),
        }
    }
    Ok(types)
}

/// The tokens, each with its offset. Comments and vendors' extensions in braces are left out.
fn tokens(text: &str) -> Result<Vec<(usize, Token<'_>)>, TextError> {
    let mut tokens = Vec::new();
    let mut offset = 0;
    while let Some(first) = text[offset..].chars().next() {
        let rest = &text[offset..];
        let unclosed = |what: &str| {
            TextError::new(
                Position::at_offset(text, offset),
                format!("this {what} is never closed"),
            )
        };
        let length = match first {
            _ if first.is_whitespace() || first == '\u{feff}' => first.len_utf8(),
            _ if rest.starts_with("//") => rest.find(['\n', '\r']).unwrap_or(rest.len()),
            _ if rest.starts_with("/*") => {
                rest[2..].find("*/").ok_or_else(|| unclosed("comment"))? + 4
            }
            '{' => rest.find('}').ok_or_else(|| unclosed("brace"))? + 1,
            '\'' | '"' => {
                let end = closing_quote(rest, first).ok_or_else(|| unclosed("quote"))?;
                tokens.push((offset, Token::Quoted(&rest[1..end])));
                end + 1
            }
            _ if SIGNS.contains(first) => {
                tokens.push((offset, Token::Sign(first)));
                1
            }
            _ => {
                let length = word_length(rest);
                tokens.push((offset, Token::Word(&rest[..length])));
                length
            }
        };
        offset += length;
    }
    Ok(tokens)
}

/// The first character always belongs to the word, and a dash does not end one.
fn word_length(text: &str) -> usize {
    let ends_word =
        |c: char| c.is_whitespace() || (c != '-' && SIGNS.contains(c)) || "'\"{/".contains(c);
    let end = text.char_indices().skip(1).find(|(_, c)| ends_word(*c));
    end.map_or(text.len(), |(offset, _)| offset)
}

fn closing_quote(quoted: &str, quote: char) -> Option<usize> {
    let mut chars = quoted.char_indices().skip(1);
    loop {
        match chars.next()? {
            (_, '\\') => _ = chars.next(),
            (at, c) if c == quote => return Some(at),
            _ => {}
        }
    }
}

struct Parser<'t> {
    text: &'t str,
    tokens: Vec<(usize, Token<'t>)>,
    next: usize,
}

impl<'t> Parser<'t> {
    fn peek(&self) -> Option<Token<'t>> {
        self.tokens.get(self.next).map(|(_, token)| *token)
    }

    fn expected(&self, what: &str) -> TextError {
        let offset = self
            .tokens
            .get(self.next)
            .or(self.tokens.last())
            .map_or(0, |(offset, _)| *offset);
        TextError::new(
            Position::at_offset(self.text, offset),
            format!("expected {what}"),
        )
    }

    /// Takes the next token if it is this sign.
    fn take(&mut self, sign: char) -> bool {
        let is_there = self.peek() == Some(Token::Sign(sign));
        if is_there {
            self.next += 1;
        }
        is_there
    }

    fn require(&mut self, sign: char) -> Result<(), TextError> {
        if self.take(sign) {
            Ok(())
        } else {
            Err(self.expected(&format!("{sign} here")))
        }
    }

    /// A name or a value. `*` stands for any, and `?` for one that is left open.
    fn string(&mut self, what: &str) -> Result<Name, TextError> {
        let sign = if self.take('-') { "-" } else { "" };
        let text = match self.peek() {
            Some(Token::Word(text) | Token::Quoted(text)) => text,
            Some(Token::Sign('*')) => "*",
            Some(Token::Sign('?')) => "?",
            _ => return Err(self.expected(what)),
        };
        self.next += 1;
        Ok(smol_str::format_smolstr!("{sign}{text}"))
    }

    fn strings(&mut self, what: &str) -> Result<Vec<Name>, TextError> {
        let mut strings = vec![self.string(what)?];
        while self.take(',') {
            strings.push(self.string(what)?);
        }
        Ok(strings)
    }

    /// Takes the next token if it can be a keyword, and gives it in lower case.
    fn keyword(&mut self) -> Option<String> {
        let keyword = match self.peek()? {
            Token::Word(word) | Token::Quoted(word) => word.to_ascii_lowercase(),
            Token::Sign(sign @ ('!' | '*' | '?')) => sign.to_string(),
            Token::Sign(_) => return None,
        };
        self.next += 1;
        Some(keyword)
    }

    fn is_at_namespace(&self) -> bool {
        self.peek() == Some(Token::Sign('<'))
            && matches!(self.tokens.get(self.next + 2), Some((_, Token::Sign('='))))
    }

    fn skip_namespace(&mut self) -> Result<(), TextError> {
        self.require('<')?;
        self.string("a prefix")?;
        self.require('=')?;
        self.string("a URI in quotes")?;
        self.require('>')
    }

    fn node_type(&mut self) -> Result<NodeType, TextError> {
        self.require('[')?;
        let mut ty = NodeType {
            name: self.string("the name of a node type")?,
            ..NodeType::default()
        };
        self.require(']')?;
        self.supertypes_and_options(&mut ty)?;
        loop {
            if self.take('-') {
                ty.properties.push(self.property()?);
            } else if self.take('+') {
                self.skip_child()?;
            } else {
                return Ok(ty);
            }
        }
    }

    fn supertypes_and_options(&mut self, ty: &mut NodeType) -> Result<(), TextError> {
        loop {
            if self.take('>') {
                ty.extends
                    .extend(self.strings("the name of a type to extend")?);
                continue;
            }
            let Some(keyword) = self.keyword() else {
                return Ok(());
            };
            match keyword.as_str() {
                "mixin" | "mix" | "m" => ty.is_mixin = true,
                "primaryitem" | "!" => _ = self.string("the name of the primary item")?,
                "orderable" | "ord" | "o" | "abstract" | "abs" | "a" => {}
                "query" | "q" | "noquery" | "nq" | "?" => {}
                _ => {
                    self.next -= 1;
                    return Err(self.expected(
                        "an option such as mixin, a property after -, or a child after +",
                    ));
                }
            }
        }
    }

    fn property(&mut self) -> Result<DeclaredProperty, TextError> {
        let name = self.string("the name of a property")?;
        let mut ty = Some(ValueType::String);
        let mut defaults = Vec::new();
        let mut is_autocreated = false;
        if self.take('(') {
            ty = ValueType::from_name(&self.string("a property type")?);
            self.require(')')?;
        }
        while !self.is_at_namespace() {
            if self.take('=') {
                defaults = self.strings("a default value")?;
            } else if self.take('<') {
                self.strings("a constraint")?;
            } else if let Some(keyword) = self.keyword() {
                is_autocreated |= matches!(&*keyword, "autocreated" | "aut" | "a");
            } else {
                break;
            }
        }
        Ok(DeclaredProperty {
            name,
            ty,
            autocreated: is_autocreated.then_some(defaults),
        })
    }

    fn skip_child(&mut self) -> Result<(), TextError> {
        self.string("the name of a child")?;
        if self.take('(') {
            self.strings("the name of a node type")?;
            self.require(')')?;
        }
        if self.take('=') {
            self.string("the name of a node type")?;
        }
        while self.keyword().is_some() {}
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{garbled, seeded};

    const SAMPLE: &str = "/* types */ <'shop'='http://example.org/shop/1.0'>\n\
        [shop:item] > hippo:document, 'shop:priced' orderable // sold here\n\
          - shop:kind (Name) = 'shop:plain' mandatory autocreated < 'shop:.*'\n\
          - shop:stock (long) = -1\n\
          - * (undefined) multiple\n\
          + shop:part (nt:base, shop:item) = nt:unstructured sns\n\
        <nt = 'http://www.jcp.org/jcr/nt/1.0'>\n\
        [shop:priced]\n  mixin\n";

    #[test]
    fn a_type_has_what_it_extends_and_declares() {
        let types = read(SAMPLE).unwrap();
        let [item, priced] = &types[..] else {
            panic!("{types:?}")
        };
        assert_eq!(item.extends, ["hippo:document", "shop:priced"]);
        assert_eq!((item.is_mixin, priced.is_mixin), (false, true));
        let declared: Vec<_> = item
            .properties
            .iter()
            .map(|property| (&*property.name, property.ty, property.autocreated.clone()))
            .collect();
        assert_eq!(
            declared,
            [
                (
                    "shop:kind",
                    Some(ValueType::Name),
                    Some(vec!["shop:plain".into()])
                ),
                ("shop:stock", Some(ValueType::Long), None),
                ("*", None, None)
            ]
        );
    }

    #[test]
    fn an_error_has_its_line() {
        for (text, line) in [
            ("[a:b]\n[a:c > a:b\n", 2),
            ("\n\n<'a'='b>\n", 3),
            ("[a:b]\n  mixim\n", 2),
            ("[a:b] >", 1),
        ] {
            assert_eq!(read(text).unwrap_err().at.line, line, "{text}");
        }
    }

    proptest! {
        #![proptest_config(seeded(256))]
        #[test]
        fn fuzz_an_error_lies_inside_the_text(text in garbled(&[SAMPLE])) {
            if let Err(error) = read(&text) {
                prop_assert!(error.at <= Position::at_offset(&text, text.len()));
            }
        }
    }
}
