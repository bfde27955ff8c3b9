//! Keeps the line numbers of an excerpt without its empty lines: `# 40` says that the next line is line 40.

const LINE_MARK: &str = "# ";

pub fn replace_gaps_by_marks(excerpt: &str) -> String {
    let mut text = String::new();
    let mut expected_number = 1;
    for (line, number) in excerpt.lines().zip(1..) {
        if line.is_empty() {
            continue;
        }
        if number != expected_number {
            text += &format!("{LINE_MARK}{number}\n");
        }
        text += line;
        text += "\n";
        expected_number = number + 1;
    }
    text
}

/// `None` if a mark is wrong. `lines_left` limits the empty lines that a whole pin can ask for.
pub fn replace_marks_by_gaps(marked: &str, lines_left: &mut u64) -> Option<String> {
    let mut text = String::new();
    let mut number = 1;
    for line in marked.lines() {
        if let Some(mark) = line.strip_prefix(LINE_MARK) {
            let gap = mark.parse::<u64>().ok()?.checked_sub(number)?;
            *lines_left = lines_left.checked_sub(gap)?;
            text += &"\n".repeat(gap as usize);
            number += gap;
        } else {
            text += line;
            text += "\n";
            number += 1;
        }
    }
    Some(text)
}
