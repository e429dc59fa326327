//! All pairs, and demands as a list or a matrix.

use netflow::import::Imported;
use netflow::units::Rate;
use netflow::{Flow, Tcp};

use crate::{NORTH_CSV, all_pairs, assert_assumed, assert_refused, import, with_defaults};

fn flows(imported: &Imported) -> &[Flow] {
    imported.scenario().build().unwrap();
    imported.scenario().flows()
}

#[test]
fn all_pairs_skips_what_is_not_connected() {
    let tcp = Tcp::cubic().window(64);
    let importer = with_defaults().all_pairs(true).tcp(tcp.clone());
    let imported = importer.read("from,to\na,b\nx,y\nb,c").unwrap();
    let names: Vec<&str> = flows(&imported).iter().map(Flow::name).collect();
    assert_eq!(names, ["a->b", "a->c", "b->a", "b->c", "x->y", "y->x", "c->a", "c->b"]);
    assert_eq!(flows(&imported)[1], Flow::new("a->c", "a", "c", tcp));
    assert_assumed(&imported, "skipped 12 pairs");
}

#[test]
fn flow_names_never_clash() {
    let imported = all_pairs("from,to\na->b,c\nc,a\na,b->c").unwrap();
    assert_eq!(flows(&imported).len(), 12);
    let imported = imported.demands("from,to\na,c\na,c").unwrap();
    assert_eq!(flows(&imported)[13].name(), "a->c (3)");
}

#[test]
fn lists_and_matrices_give_the_same_flows() {
    let want = [
        Flow::cbr("Oslo->Tromsø", "Oslo", "Tromsø", Rate::kbps(1_200_500.0)),
        Flow::tcp("Tromsø->Oslo", "Tromsø", "Oslo").count(4),
        Flow::cbr("Malmö->Oslo", "Malmö", "Oslo", Rate::mbps(2.5)),
    ];
    for csv in [
        include_str!("samples/list.csv"),
        include_str!("samples/matrix.csv"),
        "Demands, Oslo\nSRC;DST;Demand\nOSLO;tromsø;1,2005 Gb/s\nTromsø;Oslo;4 flows\nOslo;Oslo;1M\nMalmö;Oslo;2500k",
        "Peak hour (kbit/s)\n\n\tOslo\tTromsø\nOslo\t\t1.200.500\nTromsø\t4 TCP\nMalmö\t2500",
        "from\\to (flows),Tromsø,Oslo\nOslo,1200.5 Mbps,0\nTromsø,0,4.0\nMalmö,,2.5 Mbps",
        ",Oslo,Tromsø,Remarks\nOslo,0,1200500000,checked\nTromsø,4 flows,0\nMalmö,2.5e6,0",
    ] {
        let imported = import(NORTH_CSV).demands(csv).unwrap_or_else(|e| panic!("{csv}: {e}"));
        assert_eq!(flows(&imported), want, "{csv}");
    }
}

#[test]
fn nodes_may_be_letters_or_numbers() {
    let want = |a: &str, b: &str| [Flow::tcp(format!("{a}->{b}"), a, b).count(2)];
    for (a, b) in [("A", "B"), ("1", "2"), ("node1", "node2")] {
        let map = import(format!("from,to\n{a},{b}"));
        for csv in
            [format!("flows,{a},{b}\n{a},0,2\n{b},0,0"), format!("node a,node b,flows\n{a},{b},2")]
        {
            assert_eq!(flows(&map.clone().demands(&csv).unwrap()), want(a, b), "{csv}");
        }
    }
}

#[test]
fn mistakes_name_their_line() {
    let map = r#"graph [ node [ id 0 label "Oslo" ] node [ id 1 label "Bergen" ]
        node [ id 2 label "Hub" ] node [ id 3 label "Hub" ]
        edge [ source 0 target 1 ] edge [ source 2 target 3 ] ]"#;
    for (csv, line, words) in [
        ("from,to,flows\nOslo,Begren,1", 2, "did you mean \"Bergen\"?"),
        ("flows,Oslo,Begren\nOslo,0,1", 1, "did you mean \"Bergen\"?"),
        ("from,to,flows\nOslo,Hub,1", 2, "such as \"Hub#2\" or \"Hub#3\""),
        ("from,to,flows\nOslo,Hub#2,1", 2, "no route"),
        ("from,to,flows\nOslo,Bergen,1.5", 2, "not a whole number"),
        ("from,to,rate\nOslo,Bergen,1M\nBergen,Oslo,1e999 Mbps", 3, "out of range"),
        ("from,to,rate\nOslo,Bergen,1e-9\nBergen,Oslo,1e6", 2, "out of range"),
        ("from,to,flows\nOslo,Bergen,-1", 2, "negative"),
        ("from,to,flows\nOslo,Bergen,", 2, "no rate and no flows"),
        ("from,to,flows,rate\nOslo,Bergen,2,1M", 2, "write one of them"),
        ("from,to,flws\nOslo,Bergen,2", 1, "did you mean \"flows\"?"),
        (",Oslo,Bergen\nOslo,0,3\nBergen,12,0", 3, "could be rates or TCP flows"),
        ("Mb/s,Oslo,Bergen\nOslo,0,3,5", 2, "4 cells"),
        ("Mb/s,Oslo,Bergen\nOslo,0,lots", 2, "under \"Bergen\""),
    ] {
        assert_refused(import(map).demands(csv), Some(line), words);
    }
    assert_refused(import(map).demands("from,to,rate\n"), None, "no demand");
    assert_refused(import(map).demands("Oslo,Bergen\nOslo,0,1M"), None, "corner cell");
}

#[test]
fn a_word_for_a_missing_value_drops_no_demand() {
    let map = import("from,to\na,b");
    let want = [Flow::tcp("a->b", "a", "b").count(2)];
    for word in ["NaN", "n/a", "NA", "?", "None", "null", "unknown"] {
        let problem = format!("\"{word}\" is not an amount");
        for (csv, words) in [
            (format!("flows,a,b\na,,2\nb,{word},"), format!("under \"a\": {problem}")),
            (format!("from,to,flows\na,b,2\nb,a,{word}"), problem.clone()),
            (format!("from,to,flows,rate\na,b,2,\nb,a,0,{word}"), problem.clone()),
        ] {
            assert_refused(map.clone().demands(csv), Some(3), &words);
        }
        for csv in [
            format!("flows,a,b\na,{word},2\nb,-,{word}"),
            format!("from,to,flows,rate\na,b,2,{word}"),
        ] {
            assert_eq!(flows(&map.clone().demands(&csv).unwrap()), want, "{csv}");
        }
    }
}
