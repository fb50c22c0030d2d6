//! `read_csv`, on tables as spreadsheets and instruments save them.

use crate::command::{Folder, Outcome};

fn read(table: impl AsRef<[u8]>, more_arguments: &str) -> Outcome {
    let program = format!("pt(read_csv(\"t.csv\"{more_arguments}))");
    Folder::default().with("t.csv", table).run(&["-e", &program])
}

#[track_caller]
fn assert_reads(table: impl AsRef<[u8]>, columns: &str) {
    read(table, "").prints(&format!("{{{columns}}}\n"));
}

#[test]
fn one_table_reads_the_same_however_it_is_saved() {
    for table in [
        "time,mass\n1,2.5\n20,1234.75\n",
        "\u{feff}time,mass\r\n1,2.5\r\n20,1234.75",
        "time,mass\r1,2.5\r20,1234.75\r",
        "time;mass\n1;2,5\n20;1.234,75\n",
        "time\tmass\n1\t2,5\n20\t1\u{a0}234,75\n",
        "\"time\",\"mass\"\n\"1\",\"2.5\"\n\"20\",\"1,234.75\"\n",
        "time,mass\n1,\"2,5\"\n20,\"1234,75\"\n",
        "time, mass\n1, 2.5\n20, 1234.75\n",
        "  time     mass\n     1      2.5\n    20  1234.75\n",
        "time mass\n1 2.5\n20 1234.75\n",
        "sep=;\ntime;mass\n1;2.5\n20;1234.75\n",
        "# scale 3, \"B\n# 2026\ntime,mass\n1,2.5\n# a pause\n20,1234.75\n",
        "Weighings, May\n\ntime,mass\n1,2.5\n\n20,1234.75\n\n",
        "Weighings,,\n,,\ntime,mass,\n1,2.5,\n,,\n20,1234.75,\n",
        "time,mass\n1,2.5\n# a pause, and a new scale\n20,1234.75\n",
        "time,mass\nmin,kg/m^3\n1,2.5\n20,1234.75\n",
        "time;mass\n-;[grains]\n1;2,5\n20;1234,75\n",
        "```csv\ntime,mass\n１,２．５\n20,1234.75\n```\n",
        "| time | mass |\n|--:|:--|\n| 1 | 2.5 |\n| 20 | 1234.75 |\n",
        "time mass\n1 2.5D+00\n20 1.23475D+03\n",
        "time,mass\n1,25e-1\n+20,1.23475E+03\n",
    ] {
        assert_reads(table, r#""time": [1, 20], "mass": [2.5, 1234.75]"#);
    }
}

#[test]
fn a_sign_inside_the_cells_is_not_taken_for_the_separator() {
    for (table, columns) in [
        ("k;v\nAnna;1,5\nBen;2,5\n", r#""k": ["Anna", "Ben"], "v": [1.5, 2.5]"#),
        ("k\tv\nAnna\t1,5\nBen\t2,5\n", r#""k": ["Anna", "Ben"], "v": [1.5, 2.5]"#),
        ("A, B\nk;v\nAnna;1,5\nBen;2,5\n", r#""k": ["Anna", "Ben"], "v": [1.5, 2.5]"#),
        ("a;b;1,5\nc;d;2,5\n", r#""a": ["c"], "b": ["d"], "1,5": [2.5]"#),
        ("k,v\na;b,1\nc;d,2\n", r#""k": ["a;b", "c;d"], "v": [1, 2]"#),
        ("k,v\n\"1,137\",11\n\"1,274\",12\n", r#""k": [1137, 1274], "v": [11, 12]"#),
        ("k, v\n1, \"Doe, J\"\n2, \"Roe, K\"\n", r#""k": [1, 2], "v": ["Doe, J", "Roe, K"]"#),
        ("My list\n\nk\tv\na\tb\n", r#""k": ["a"], "v": ["b"]"#),
        ("My list\n\nk\na\nb\n", r#""k": ["a", "b"]"#),
        (
            "Run 5\nthe k,v\nMo 9:00,2\nTu 9:00,4\n",
            r#""the k": ["Mo 9:00", "Tu 9:00"], "v": [2, 4]"#,
        ),
    ] {
        assert_reads(table, columns);
    }
    read("k;v\na;1,5\nb;2,5;\nc;3,5;4\nd;5,5\n", "").fails(1, "line 4 of `t.csv` has 3 cells");
    read("time v\n2026-01-01 10:00 2\n2026-01-01 10:01 3\n", "").fails(1, "line 2 of `t.csv`");
}

#[test]
fn the_header_is_told_from_a_title_of_as_many_cells() {
    for table in [
        "Cooling curve\nt   v\n0   1\n2   3\n4   5\n",
        "Run 5, Monday\nt,v\n0,1\n2,3\n4,5\n",
        "Model,DS1\nRate,100\nt,v\nSecond,Volt\n0,1\n2,3\n4,5\n",
    ] {
        assert_reads(table, r#""t": [0, 2, 4], "v": [1, 3, 5]"#);
    }
}

#[test]
fn any_encoding_is_read() {
    let (table, columns) = ("Größe;Straße\n1;Müller\n", r#""Größe": [1], "Straße": ["Müller"]"#);
    let latin = read(table.chars().map(|letter| letter as u8).collect::<Vec<_>>(), "");
    assert_eq!(latin.fails(0, "it was read as windows-1252").stdout, format!("{{{columns}}}\n"));
    let cyrillic = Folder::default().with("t.csv", b"\xff\n1\n");
    let arguments = ["--encoding", "windows-1251", "-e", "pt(read_csv(\"t.csv\"))"];
    cyrillic.run(&arguments).prints("{\"я\": [1]}\n");
    let utf16 = [0xfeff].into_iter().chain(table.encode_utf16()).flat_map(u16::to_le_bytes);
    assert_reads(utf16.collect::<Vec<_>>(), columns);
}

#[test]
fn a_column_holds_numbers_or_strings() {
    assert_reads(
        "n,code,note,day\n1,007,\"a, \"\"b\"\"\",2026-01-02\n,12,5,\n",
        r#""n": [1, None], "code": ["007", "12"], "note": ["a, \"b\"", "5"], "day": ["2026-01-02", ""]"#,
    );
    assert_reads("n\n123456789012345678901\n", r#""n": [123456789012345678901]"#);
}

#[test]
fn a_negative_number_may_be_an_accountants() {
    assert_reads("a,b\n(1.5),2-\n−3,\"(1,000)\"\n", r#""a": [-1.5, -3], "b": [-2, -1000]"#);
}

#[test]
fn no_row_of_data_is_taken_for_a_title_or_for_units() {
    for (table, columns) in [
        ("1,\n2,3\n4,5\n", "0: [1, 2, 4], 1: [None, 3, 5]"),
        ("1,n/a\n2,3\n", r#"0: [1, 2], 1: ["n/a", "3"]"#),
        ("x\nn/a\n2\n", r#""x": ["n/a", "2"]"#),
        ("x\nabc\n2\n", r#""x": ["abc", "2"]"#),
        ("x\n#DIV/0!\n2\n", r##""x": ["#DIV/0!", "2"]"##),
        ("the x\n1\nabc\n2\n", r#""the x": ["1", "abc", "2"]"#),
        ("k,v\na,1\n\nb,NA\nc,3\n", r#""k": ["a", "b", "c"], "v": ["1", "NA", "3"]"#),
        ("k,v\n1,2\n\na,b\n3,4\n", r#""k": ["1", "a", "3"], "v": ["2", "b", "4"]"#),
        ("unit,v\nm,-\nkg,3\n", r#""unit": ["m", "kg"], "v": ["-", "3"]"#),
        ("k,v\n#a,1\n#b,2\nc,3\n", r##""k": ["#a", "#b", "c"], "v": [1, 2, 3]"##),
    ] {
        assert_reads(table, columns);
    }
}

#[test]
fn the_cell_that_made_a_column_strings_is_named() {
    let folder = Folder::default().with("t.csv", "x,y\n1,2\n2,n/a\n");
    for function in ["sum", "plot"] {
        let outcome = folder.run(&["-e", &format!("{function}(read_csv(\"t.csv\").(\"y\"))")]);
        assert!(outcome.fails(1, "element 0 is a string").stderr.contains("element 1 is `n/a`"));
    }
}

#[test]
fn columns_without_names_have_numbers() {
    assert_reads("1,2\n3,4\n", "0: [1, 3], 1: [2, 4]");
    assert_reads("1.5\n2\n", "0: [1.5, 2]");
    assert_reads(",x,x\na,1,2\n", r#"0: ["a"], "x": [1], "x_2": [2]"#);
    assert_reads("k,v,\na,b,c\nd,e,\n", r#""k": ["a", "d"], "v": ["b", "e"], 2: ["c", ""]"#);
    let of_r = "\"x\" \"y\"\n\"1\" 1.5 2\n\"2\" 2.5 3\n";
    assert_reads(of_r, r#"0: [1, 2], "x": [1.5, 2.5], "y": [2, 3]"#);
    assert_reads("x,y\n", r#""x": [], "y": []"#);
    assert_reads("", "");
}

#[test]
fn a_decimal_mark_is_settled_by_any_cell_or_asked_for() {
    assert_reads("a;b\n1.234;0,5\n", r#""a": [1234], "b": [0.5]"#);
    assert_reads("a;b\n1.234;0.5\n", r#""a": [1.234], "b": [0.5]"#);
    assert_reads("a,b\n1.234,\"1,234\"\n", r#""a": [1.234], "b": [1234]"#);
    let unsettled = "a;b\n1;2\n1,234;5\n";
    read(unsettled, "").fails(1, "`1,234` in line 3 of `t.csv` can be read in two ways");
    read(unsettled, ", \",\"").prints("{\"a\": [1, 1.234], \"b\": [2, 5]}\n");
    read(unsettled, ", \".\"").prints("{\"a\": [1, 1234], \"b\": [2, 5]}\n");
}

#[test]
fn a_damaged_row_is_named() {
    read("a,b\n1,2\n\n3\n4,5\n", "").fails(1, "line 4 of `t.csv` has 1 cell");
    read("a,b\n1,2\n3,4,5\n6,7\n", "").fails(1, "line 3 of `t.csv` has 3 cells");
    read("a,b\n1,2\n3,\"4\n5,6\n", "").fails(1, "a quote in line 3 of `t.csv` is never closed");
}

#[test]
fn the_example_fits_a_line() {
    let [program, table] = ["fit.dvr", "spring.csv"]
        .map(|name| format!("{}/examples/fit/{name}", env!("CARGO_MANIFEST_DIR")));
    let folder = Folder::default();
    folder
        .run(&[&program, &table, "fit.svg"])
        .prints("length (cm) = 0.03066 * load (g) +12.54\nr = 0.9967\n");
    assert!(folder.read("fit.svg").contains(">load (g)<"));
}
