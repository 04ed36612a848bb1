//! Files as people save and type them.

use crate::support::Folder;

const CLEAN: &str = "# café\naction café, b\nparam r\ntheorem t : café +[1/2*(1-r)] b = b +[1-0.5*(1-r)] café\nrefute u : café^2 = b\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// Ways to save a text, each of which can be undone exactly.
const SAVED: [fn(&str) -> Vec<u8>; 8] = [
    |text| format!("\u{feff}{text}").into(),
    |text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
    |text| {
        utf16(
            &format!("\u{feff}{}", text.replace('\n', "\r\n")),
            u16::to_be_bytes,
        )
    },
    |text| utf16(text, u16::to_le_bytes),
    |text| text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
    |text| text.replace('\n', "\r\n").into(),
    |text| text.replace('\n', "\r").into(),
    |text| text.into(),
];

fn checked(bytes: &[u8]) -> (i32, String) {
    let folder = Folder::with(&[]);
    folder.write("my proofs/t.PKP", bytes);
    folder.run(&["check", "--json", "my proofs"])
}

#[test]
fn every_encoding_and_spelling_gives_the_same_result() {
    let typed = [
        (" ", "\t"),
        (" ", "\u{a0}"),
        (" ", " \u{200b}"),
        ("af", "a\u{200b}f"),
        ("é", "e\u{301}"),
        ("-", "−"),
        ("*", "×"),
        ("*", "·"),
        ("1/2", "½"),
        ("^2", "²"),
    ];
    let clean = checked(CLEAN.as_bytes());
    assert_eq!(clean.0, 0);
    for bytes in SAVED
        .map(|save| save(CLEAN))
        .into_iter()
        .chain(typed.map(|(plain, pasted)| CLEAN.replace(plain, pasted).into_bytes()))
    {
        assert_eq!(
            checked(&bytes),
            clean,
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
}

#[test]
fn record_and_fmt_keep_the_encoding_and_the_line_ends() {
    let text = "# café\ntheorem   t : a;(b & skip) = a;b & a\n";
    for command in ["fmt", "record"] {
        let after = |bytes: &[u8]| {
            let folder = Folder::with(&[]);
            folder.write("t.pkp", bytes);
            assert_eq!(folder.run(&[command, "t.pkp"]).0, 0);
            std::fs::read(folder.path("t.pkp")).unwrap()
        };
        let expected = String::from_utf8(after(text.as_bytes())).unwrap();
        assert_ne!(expected, text);
        assert!(
            SAVED
                .iter()
                .all(|save| after(&save(text)) == save(&expected)),
            "{command}"
        );
    }
}

#[test]
fn what_is_not_text_is_named() {
    let causes = [
        (
            &b"\x00\x01\x02\x03\xff\x00\x00\x00\x07"[..],
            "not a text file",
        ),
        (b"\xff\xfe\x00\x00t\x00\x00\x00", "UTF-32"),
        (b"\xff\xfea\x00b", "cut short"),
        (b"# caf\xc3\xa9\n# caf\xe9", "line 2 is not valid UTF-8"),
    ];
    for (bytes, cause) in causes {
        let (code, output) = checked(bytes);
        assert!(code == 2 && output.contains(cause), "{output}");
    }
}
