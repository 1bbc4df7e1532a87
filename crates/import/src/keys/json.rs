//! JSON as a table: a list of objects, a list of rows or an object of columns, alone or under a wrapper.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::{fmt, io};

use serde::de::{DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::heading::Heading;
use super::numbers::is_number;
use super::table::{Cell, MAX_CELLS, MAX_COLUMNS, Table, too_large};
use crate::error::{ImportError, excerpt};

const SHAPES: &str =
    r#"Write a list such as [{ "time": 0, "x": 1 }, …], or columns such as { "time": […], "x": […] }."#;
/// A field's name is copied into that of each field within it, so a long one would multiply the memory used.
const LONGEST_NAME: usize = 200;

/// Unlike `serde_json::Value`, this keeps lines and repeated fields.
enum Node {
    Leaf(Cell),
    List(Vec<Node>),
    Object(Vec<(String, Node)>),
}

/// Feeds the JSON parser one byte at a time, so that `line` is always the line that it has reached.
struct Source<'a> {
    bytes: std::slice::Iter<'a, u8>,
    next_line: usize,
    line: &'a AtomicUsize,
}

impl io::Read for Source<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(slot) = buffer.first_mut() else { return Ok(0) };
        let Some(&byte) = self.bytes.next() else { return Ok(0) };
        self.line.store(self.next_line, Relaxed);
        self.next_line += usize::from(byte == b'\n');
        *slot = byte;
        Ok(1)
    }
}

/// Builds a [`Node`], taking each leaf's line from the counter that [`Source`] updates.
#[derive(Clone, Copy)]
struct Builder<'a>(&'a AtomicUsize);

impl Builder<'_> {
    fn leaf(self, text: impl ToString) -> Node {
        Node::Leaf(Cell { text: text.to_string(), line: self.0.load(Relaxed) })
    }
}

impl<'de> DeserializeSeed<'de> for Builder<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Node, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Builder<'_> {
    type Value = Node;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("JSON")
    }

    fn visit_unit<E>(self) -> Result<Node, E> {
        Ok(self.leaf("null"))
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Node, E> {
        Ok(self.leaf(flag))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Node, E> {
        Ok(self.leaf(number))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Node, E> {
        Ok(self.leaf(number))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Node, E> {
        // With an exponent, the point cannot be mistaken for a thousands separator.
        Ok(self.leaf(format_args!("{number:e}")))
    }

    fn visit_str<E>(self, text: &str) -> Result<Node, E> {
        Ok(self.leaf(text.trim()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Node, A::Error> {
        std::iter::from_fn(|| list.next_element_seed(self).transpose()).collect::<Result<_, _>>().map(Node::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<Node, A::Error> {
        let mut fields = Vec::new();
        while let Some(name) = object.next_key()? {
            fields.push((name, object.next_value_seed(self)?));
        }
        Ok(Node::Object(fields))
    }
}

pub(super) fn parse(text: &str) -> Result<Table, ImportError> {
    let line = AtomicUsize::new(1);
    let mut reader =
        serde_json::Deserializer::from_reader(Source { bytes: text.as_bytes().iter(), next_line: 1, line: &line });
    let root = Builder(&line).deserialize(&mut reader).and_then(|root| reader.end().map(|()| root));
    let root = root.map_err(|error| {
        let cause = error.to_string();
        ImportError::new(
            error.line(),
            format!("this is not JSON: {}", cause.split(" at line").next().unwrap_or_default()),
            "JSON has no comments, trailing commas or NaN. For a missing value write null, and give skip_gaps = true.",
        )
    })?;
    tabulate(&root)
}

fn tabulate(node: &Node) -> Result<Table, ImportError> {
    let fields = match node {
        Node::Leaf(cell) => return Err(ImportError::new(cell.line, "this is no list of keys", SHAPES)),
        Node::List(items) => return from_list(items),
        Node::Object(fields) => fields,
    };
    let lists: Vec<_> = fields
        .iter()
        .filter_map(|(name, field)| if let Node::List(items) = field { Some((&**name, items)) } else { None })
        .collect();
    let is_column = |items: &[Node]| matches!(items.first(), Some(Node::Leaf(cell)) if is_number(&cell.text));
    if lists.len() > 1 && lists.iter().any(|(_, items)| is_column(items)) {
        let (first, count) = (lists[0].0, lists[0].1.len());
        if let Some((name, items)) = lists.iter().find(|(_, items)| items.len() != count) {
            let message = format!("{} has {count} values, but {} has {}", excerpt(first), excerpt(name), items.len());
            return Err(ImportError::new(None, message, "Give every column one value for each key."));
        }
        return from_rows((0..count).map(|row| lists.iter().map(|(name, items)| (*name, &items[row])).collect()));
    }
    let mut inner = fields.iter().filter(|(_, field)| match field {
        Node::Leaf(_) => false,
        Node::List(_) => true,
        Node::Object(fields) => fields.iter().any(|(_, field)| !matches!(field, Node::Leaf(_))),
    });
    match (inner.next(), inner.next()) {
        (Some((_, only)), None) => tabulate(only),
        (Some((one, _)), Some((other, _))) => Err(ImportError::new(
            None,
            format!("the keys could be in {} or in {}", excerpt(one), excerpt(other)),
            "Keep one list of keys in each file.",
        )),
        _ => Err(ImportError::new(None, "there is no list of keys", SHAPES)),
    }
}

fn from_list(items: &[Node]) -> Result<Table, ImportError> {
    let header: Option<Vec<&str>> = match items.first() {
        Some(Node::List(cells)) => cells
            .iter()
            .map(|cell| if let Node::Leaf(cell) = cell { Some(&*cell.text) } else { None })
            .map(|text| text.filter(|text| !is_number(text)))
            .collect(),
        _ => None,
    };
    let name = |column: usize| header.as_ref().and_then(|names| names.get(column).copied()).unwrap_or("");
    from_rows(items[usize::from(header.is_some())..].iter().map(|item| match item {
        Node::Object(fields) => fields.iter().map(|(name, field)| (&**name, field)).collect(),
        Node::List(cells) => cells.iter().enumerate().map(|(column, cell)| (name(column), cell)).collect(),
        Node::Leaf(_) => vec![("", item)],
    }))
}

fn from_rows<'a>(rows: impl Iterator<Item = Vec<(&'a str, &'a Node)>>) -> Result<Table, ImportError> {
    let mut table = Table { implies_point: true, ..Table::default() };
    // For each name, its columns: more than one if a row repeats it.
    let mut columns: HashMap<String, Vec<usize>> = HashMap::new();
    for fields in rows {
        let mut leaves = Vec::new();
        fields.into_iter().for_each(|(name, node)| flatten(name, node, &mut leaves));
        let Some(line) = leaves.first().map(|(_, cell)| cell.line) else { continue };
        let (mut row, mut seen) = (Vec::new(), HashMap::new());
        for (name, cell) in leaves {
            let repeat = *seen.entry(name.clone()).and_modify(|count| *count += 1).or_insert(0);
            let namesakes = columns.entry(name.clone()).or_default();
            if repeat == namesakes.len() {
                namesakes.push(table.headings.len());
                table.headings.push(Heading::new(&name));
                table.header_line = Some(cell.line);
            }
            if table.headings.len() > MAX_COLUMNS || table.headings.len() * table.rows.len() > MAX_CELLS {
                return Err(too_large());
            }
            row.resize(table.headings.len(), Cell { text: String::new(), line });
            row[namesakes[repeat]] = cell.clone();
        }
        table.rows.push(row);
    }
    Ok(table)
}

/// Makes `"position": [1, 2, 3]` the columns `position.x`, `position.y` and `position.z`.
fn flatten<'a>(name: &str, node: &'a Node, leaves: &mut Vec<(String, &'a Cell)>) {
    if leaves.len() > MAX_COLUMNS {
        return;
    }
    let name: String = name.chars().take(LONGEST_NAME).collect();
    let within = |part: &str| if name.is_empty() { part.into() } else { format!("{name}.{part}") };
    match node {
        Node::Leaf(cell) => leaves.push((name, cell)),
        Node::Object(fields) => fields.iter().for_each(|(part, field)| flatten(&within(part), field, leaves)),
        Node::List(items) if name.is_empty() => items.iter().for_each(|item| flatten("", item, leaves)),
        Node::List(items) => {
            let is_color = ["color", "colour", "rgb"].iter().any(|word| name.to_lowercase().contains(word));
            let letters = if is_color { ["r", "g", "b", "a"] } else { ["x", "y", "z", "w"] };
            for (index, item) in items.iter().enumerate() {
                let part = if items.len() <= 4 { letters[index].into() } else { (index + 1).to_string() };
                flatten(&within(&part), item, leaves);
            }
        }
    }
}
