//! How `--map` and `--tie` name bits: `a`, `~a`, `a[7:4]`, `a(3 downto 0)`, `lanes[1].tag`, `a,b,c`.

use super::parts::{Part, Ports};
use super::selection::Selection;
use crate::error::{Result, refuse, shown, suggestion};

pub fn parse(ports: &Ports, is_output: bool, text: &str) -> Result<Selection> {
    let items = text.trim().trim_start_matches('{').trim_end_matches('}').rsplit(',');
    let items = items.map(|item| parse_item(ports, is_output, item.trim()));
    Ok(Selection::joined(&items.collect::<Result<Vec<Selection>>>()?))
}

fn parse_item(ports: &Ports, is_output: bool, text: &str) -> Result<Selection> {
    let path = text.trim_start_matches(['~', '!', ' ']);
    let is_inverted = text[..text.len() - path.len()].matches(['~', '!']).count() % 2 == 1;
    // A netlist's port may have brackets and dots in its name, so the longest name wins.
    let ends = path.match_indices(['[', '(', '.']).map(|found| found.0).chain([path.len()]);
    let ends: Vec<usize> = ends.collect();
    let end = ends.iter().copied().rfind(|&end| find(ports, is_output, path[..end].trim()).is_ok()).unwrap_or(ends[0]);
    let port = find(ports, is_output, path[..end].trim())?;
    Ok(within(port, &path[end..], path)?.inverted_if(is_inverted))
}

/// Follows the indices and fields in `rest`.
fn within(part: &Part, rest: &str, path: &str) -> Result<Selection> {
    let rest = rest.trim_start();
    if rest.is_empty() {
        return Ok(part.whole.clone());
    }
    if let Some(rest) = rest.strip_prefix('.') {
        let (name, rest) = rest.split_at(rest.find(['[', '(', '.']).unwrap_or(rest.len()));
        let exact = part.fields.iter().find(|field| field.0 == name.trim());
        return match exact.or_else(|| part.fields.iter().find(|field| field.0.eq_ignore_ascii_case(name.trim()))) {
            Some(field) => within(&field.1, rest, path),
            None if part.fields.is_empty() => refuse!("`{}` is not a record, so it has no fields", part.name()),
            None => refuse!(
                "`{}` has no field `{}`; {}",
                part.name(),
                shown(name),
                suggestion(name, part.fields.iter().map(|field| field.0.as_str()))
            ),
        };
    }
    let (range, rest) = rest.strip_prefix(['[', '(']).and_then(|rest| rest.split_once([']', ')'])).unwrap_or_default();
    let range = range.to_lowercase().replace("downto", ":").replace("to", ":");
    let (left, right) = range.split_once(':').unwrap_or((&range, &range));
    let position = |index: &str| part.elements.iter().position(|element| index.trim().parse() == Ok(element.0));
    let place = |index: &str| index.trim().parse::<usize>().ok().filter(|&place| place < part.whole.width());
    // Past the indices of an array of words, a range counts bits, as it does in an integer or a record.
    let counts_bits = part.elements.is_empty() || (part.is_composite() && range.contains(':'));
    match (position(left).zip(position(right)), place(left).zip(place(right))) {
        (Some((first, last)), _) if first == last => within(&part.elements[first].1, rest, path),
        (Some((first, last)), _) if first < last && rest.is_empty() => {
            let elements = &part.elements[first..=last];
            let bits = elements.iter().rev().flat_map(|element| element.1.whole.bits.clone()).collect();
            let text = format!("{}[{}:{}]", part.name(), part.elements[first].0, part.elements[last].0);
            Ok(if elements.len() == part.elements.len() { part.whole.clone() } else { Selection { text, bits } })
        }
        (_, Some((high, low))) if counts_bits && high >= low && rest.is_empty() => Ok(part.slice(low..high + 1)),
        _ => {
            let ends = part.elements.first().zip(part.elements.last());
            let (left, right) = ends.map_or((part.whole.width() as i64 - 1, 0), |(left, right)| (left.0, right.0));
            refuse!("`{}` is not a slice of {}[{left}:{right}]", shown(path), part.name())
        }
    }
}

/// By its exact name, or else in any letter case.
fn find<'a>(ports: &'a Ports, is_output: bool, name: &str) -> Result<&'a Part> {
    let side = ports.side(is_output);
    let loose: Vec<&Part> = side.iter().filter(|port| port.name().eq_ignore_ascii_case(name)).collect();
    let direction = |is_output| if is_output { "output" } else { "input" };
    match (side.iter().find(|port| port.name() == name), loose.as_slice()) {
        (Some(port), _) | (_, &[port]) => Ok(port),
        _ if ports.side(!is_output).iter().any(|port| port.name() == name) => {
            refuse!("`{name}` is an {}, and an {} is needed", direction(!is_output), direction(is_output))
        }
        _ => refuse!(
            "{} has no {} `{}`; {}",
            ports.module,
            direction(is_output),
            shown(name),
            suggestion(name, side.iter().map(Part::name))
        ),
    }
}
