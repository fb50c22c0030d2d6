//! What no script can show of LineCode: sources too large to keep, and the prompt.

use crate::command::{Folder, Outcome};

fn run(source: &str) -> Outcome {
    Folder::default().with("main.lcd", source).run(&["main.lcd"])
}

#[test]
fn operations_nest_1000_levels_and_no_more() {
    for (start, operation, result) in
        [("w1", "+n1", "1001"), ("w1", "_", "1"), ("w1", "&n1", "1"), ("vxdvxnsxn0w1", "+vx", "1")]
    {
        run(&format!("{start}{}n1", operation.repeat(1000))).prints(result);
        run(&format!("{start}{}n1", operation.repeat(1001))).fails(1, "nesting limit");
    }
}

#[test]
fn many_labels_and_computed_gotos_work() {
    let labels: String = (0..20_000).map(|n| format!("ln{n}si+vin1c<vin0tvi")).collect();
    run(&format!("vinsin0{labels}c=vin20000t-vin5w1vi")).prints("20005");
}

#[test]
fn a_huge_count_of_values_is_only_a_syntax_error() {
    run("w99999999999999999999999n1").fails(1, "expected a value");
}

#[test]
fn the_prompt_keeps_variables_and_shows_a_value_by_itself() {
    let entries = "vkuvλc\nsku3\n-vku5\n=tvktu1\nvkdskd1n5\nw2*vkn2sl\ng\n";
    let state = "+- variables --+\n| k: d = 1.5   |\n| λ: c = unset |\n+- labels -----+\n+--------------+\n";
    Folder::default().feed(&["--lang", "linecode"], entries).prints(&format!("2\n1\n3.0\n{state}"));
}
