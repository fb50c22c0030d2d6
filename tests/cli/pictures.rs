//! Charts and images: in a pipe and as files.

use std::fs::File;
use std::io::BufReader;

use crate::command::{Folder, dvr};

fn svg(program: &str) -> String {
    let folder = Folder::default();
    folder.run(&["-e", program]).prints("");
    folder.read("a.svg")
}

#[test]
fn a_pipe_gets_eighty_columns_of_plain_text() {
    let program = "labels(\"Two lines\", \"x\", \"up\", \"down\")
                   plot([0, 1, 2, 3, 4], [[0, 1, None, 3, 4], [4, 3, 2, 1, 0]])
                   scatter([1, 2, 3], [1000, 4000, 9000])
                   image([[0, 1, 2, 3], [4, None, 6, 7]])";
    let drawn = dvr(&["-e", program]).stdout;
    assert!(drawn.is_ascii() && drawn.lines().all(|line| line.len() <= 80), "{drawn}");
    insta::assert_snapshot!(drawn);
}

#[test]
fn any_numbers_can_be_drawn() {
    for numbers in [
        "[]",
        "[None]",
        "[5]",
        "[5, 5]",
        "[0, 5e-324]",
        "[-1.7e308, 1.7e308]",
        "[1.7e308, 1.7e308]",
        "[1, 1 + 2^-52]",
        "[1e999, 1, 1e999 - 1e999, 2^80]",
    ] {
        let program = format!("a = {numbers}; plot(a); scatter(a, a); if a tn image([a])");
        assert_eq!(dvr(&["-e", &program]).code, Some(0), "{numbers}");
        let saved = svg(&format!("plot({numbers}, {numbers}, \"a.svg\")"));
        assert!(!saved.contains("NaN") && !saved.contains("inf"), "{saved}");
    }
}

#[test]
fn a_scale_ends_at_zero_whichever_sign_that_has() {
    let drawn = |row: &str| dvr(&["-e", &format!("image([{row}])")]);
    for row in ["[0.0, -0.0, 1]", "[-0.0, 0.0, 1]"] {
        drawn(row).prints(&drawn("[0, 0, 1]").stdout);
    }
}

#[test]
fn a_million_points_make_a_small_file() {
    for chart in ["plot", "scatter"] {
        let saved = svg(&format!("a = fr i = 1 to 10^6 tn sin(i); {chart}(a, \"a.svg\")"));
        assert!((1000..2 << 20).contains(&saved.len()), "{chart}: {}", saved.len());
    }
}

#[test]
fn a_label_stays_text_and_names_one_picture() {
    let labels = r#"a = "</text><script>&" + chr(27) + "[2J"; labels(a, a, a, a)"#;
    let saved = svg(&format!("{labels}; plot([0, 1], [[1, 2], [2, 1]], \"a.svg\")"));
    assert_eq!(saved.matches("&lt;/text&gt;&lt;script&gt;&amp;").count(), 4, "{saved}");
    assert!(!saved.contains("<script") && !saved.contains('\x1b'));
    let drawn = dvr(&["-e", &format!("{labels}; plot([1, 2]); pt(\"next\"); plot([1, 2])")]).stdout;
    let (first, second) = drawn.split_once("next").unwrap();
    assert!(first.contains("<script>") && !first.contains('\x1b') && !second.contains("script"));
}

#[test]
fn an_image_is_saved_with_a_pixel_for_each_number() {
    let folder = Folder::default();
    folder.run(&["-e", "image([[9, 0, 0], [0, None, 0]], \"a.png\")"]).prints("");
    let file = BufReader::new(File::open(folder.path().join("a.png")).unwrap());
    let mut decoder = png::Decoder::new(file);
    decoder.set_transformations(png::Transformations::ALPHA);
    let mut pixels = [0; 24];
    let frame = decoder.read_info().unwrap().next_frame(&mut pixels).unwrap();
    assert_eq!((frame.width, frame.height), (3, 2));
    // The two ends of viridis, and a gap.
    assert_eq!(pixels[..8], [253, 231, 37, 255, 68, 1, 84, 255]);
    assert_eq!(pixels[19], 0);
}

#[test]
fn what_cannot_be_drawn_is_explained() {
    for (program, message) in [
        ("plot([1, 2], [1])", "lists of one length, but was given 2 and 1"),
        ("plot([1, \"2\"])", "element 1 is a string"),
        ("plot([1], [2], [3])", "the third argument of `plot` is a path"),
        ("plot([1], \"a.png\")", "must end in `.svg`"),
        ("plot([1], \"no/a.svg\")", "cannot write `no/a.svg`"),
        ("image([1, 2])", "a list of rows"),
        ("image([[1, 2], [3]])", "row 1 is not a list of 2 numbers"),
    ] {
        dvr(&["-e", program]).fails(1, message);
    }
}
