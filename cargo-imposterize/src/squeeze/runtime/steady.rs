//! Text without what differs from run to run: addresses, times and hash order. The command has
//! this file too.

pub const ADDRESS: &str = "0x_";

pub fn steady(text: &str) -> String {
    let (mut masked, mut rest) = (String::new(), text);
    let is_in_word = |c: char| c.is_alphanumeric() || c == '.' || c == '_';
    while let Some(start) = rest.find(is_in_word) {
        let end = rest[start..].find(|c| !is_in_word(c)).map_or(rest.len(), |end| start + end);
        masked += &rest[..start];
        masked += mask(&rest[start..end], &masked).unwrap_or(&rest[start..end]);
        rest = &rest[end..];
    }
    with_sets_sorted(&(masked + rest))
}

fn mask(word: &str, before: &str) -> Option<&'static str> {
    let is_number = |text: &str| text.parse::<f64>().is_ok();
    let is_measured = |unit| {
        word.strip_suffix(unit).is_some_and(|number| match unit {
            "ns" => is_number(number),
            _ => {
                is_number(number) && number.split_once('.').is_some_and(|(_, part)| part.len() > 1)
            }
        })
    };
    if word.starts_with("0x") && word.len() > 10 {
        Some(ADDRESS)
    } else if word.starts_with(".tmp") && word.len() == 10
        || ["tv_sec: ", "tv_nsec: ", "intervals: ", "ThreadId("]
            .iter()
            .any(|key| before.ends_with(key))
        || ["ns", "µs", "ms", "s"].into_iter().any(is_measured)
    {
        Some("_")
    } else {
        None
    }
}

/// Braces that follow no type's name are those of a set or a map.
fn with_sets_sorted(text: &str) -> String {
    struct Open {
        is_set: bool,
        items: Vec<String>,
        outer: String,
    }
    let (mut open, mut current) = (Vec::<Open>::new(), String::new());
    let (mut characters, mut in_string) = (text.chars(), false);
    while let Some(character) = characters.next() {
        match (character, open.last_mut()) {
            ('\\', _) => current.extend([character].into_iter().chain(characters.next())),
            ('"', _) => {
                in_string = !in_string;
                current.push(character);
            }
            _ if in_string => current.push(character),
            ('{' | '(' | '[', _) => {
                let last_word = current.trim_end().rsplit(|c: char| !c.is_alphanumeric()).next();
                let is_named = last_word.is_some_and(|word| word.starts_with(char::is_uppercase));
                let outer = format!("{}{character}", std::mem::take(&mut current));
                open.push(Open { is_set: character == '{' && !is_named, items: Vec::new(), outer });
            }
            (',', Some(list)) if list.is_set => list.items.push(std::mem::take(&mut current)),
            ('}' | ')' | ']', Some(list)) => {
                list.items.push(current);
                if list.is_set {
                    list.items.iter_mut().for_each(|item| *item = item.trim().to_owned());
                    list.items.sort();
                }
                current = format!("{}{}{character}", list.outer, list.items.join(", "));
                open.pop();
            }
            _ => current.push(character),
        }
    }
    open.into_iter().map(|list| list.outer + &list.items.join(",")).collect::<String>() + &current
}
