//! CSV lists of links, as spreadsheets save them and people type them.

use netflow::import::Importer;

use crate::{assert_assumed, assert_refused, import, links, with_defaults};

#[test]
fn every_ordinary_form_gives_the_same_links() {
    for csv in [
        "from,to,rate,delay\nA,\"B, C\",1234.5Mbps,1.5ms\nA,D,100 Mb/s,0.125ms",
        "from, to, rate, delay\nA, \"B, C\" , 1234.5mbit, 1500 µs\nA, D, 12.5MB/s, 125us\n\n",
        "FROM;TO;RATE (Mbit/s);DELAY (ms)\nA;B, C;1.234,5;1,500\n;;;\nA;D;100;0,125\n;;;",
        "Source\tTarget\tcapacity_mbps\tlatency_ms\nA\tB, C\t1 234,5\t1,5\nA\tD\t1E+02\t0,125",
        "Links, \"from the\" survey\n\nsep=;\n# a note\nto;from;delay;speed;\n\
         B, C;A;0.0015;1234500000;\n  \n# spare; not built\nD;A;1.25e-4;FE;",
        "Node A|Node B|Bandwidth [Gb/s]|Length [m]|Remarks\nA|B,\u{A0}C|1.2345|300000|new\n\
         A|D|100M|25 km|\"two\nlines\"",
    ] {
        let imported = Importer::new().read(csv).unwrap_or_else(|error| panic!("{csv}: {error}"));
        assert_eq!(links(&imported), ["A B, C 1234.5 1.5", "A D 100 0.125"], "{csv}");
    }
}

#[test]
fn the_other_numbers_of_a_file_explain_a_comma() {
    let file = |other| format!("from;to;rate (Mb/s)\na;b;1,500\na;c;{other}");
    assert_eq!(links(&import(file("2,5")))[0], "a b 1.5 1");
    assert_eq!(links(&import(file("2.5")))[0], "a b 1500 1");
    assert_refused(with_defaults().read(file("2")), Some(2), "write 1500 or 1.500");
    let points = file("2,5").replace("1,500", "1.500");
    assert_refused(with_defaults().read(points), Some(2), "write 1500 or 1,500");
}

#[test]
fn a_point_between_semicolons_may_mark_thousands() {
    let file = |other| format!("from;to;rate (Mb/s)\na;b;1.130\na;c;{other}");
    assert_refused(with_defaults().read(file("460")), Some(2), "write 1130 or 1.1300");
    for clear in
        [file("4.6"), file("460").replace("1.130", "1.1300"), file("460").replace(';', ",")]
    {
        assert_eq!(links(&import(clear))[0], "a b 1.13 1");
    }
    for demands in ["from;to;rate (Mb/s)\na;b;1.130", "Mbit/s;a;b\na;;1.130"] {
        assert_refused(import("from,to\na,b").demands(demands), Some(2), "write 1130 or 1.1300");
    }
}

#[test]
fn mistakes_name_their_line() {
    for (csv, line, words) in [
        ("from,to,delay (ms)\n\na,b,2,5", 3, "4 cells and the header has 3"),
        ("from,to,rate\na,b,1G\nTotal,,1G", 3, "no node under \"to\""),
        ("from,to\na,\"b\nc,d", 2, "does not end with one"),
        ("from,to,rate\na,b,#DIV/0!", 2, "not a rate"),
        ("from,to,rate (furlongs)\na,b,3", 2, "\"3 furlongs\" is not a rate"),
        ("title\nform,to,rate\na,b,1G", 2, "did you mean \"from\"?"),
    ] {
        assert_refused(with_defaults().read(csv), Some(line), words);
    }
    assert_refused(with_defaults().read("x,y,1G"), None, "no header");
}

#[test]
fn a_misspelt_column_gets_a_suggestion() {
    let csv = "from,to,rate,dealy (ms),date\na,b,1G,3,today";
    assert_refused(Importer::new().read(csv), Some(2), "did you mean \"delay\"?");
    assert_assumed(&import(csv), "ignored the column \"dealy (ms)\"; did you mean \"delay\"?");
    assert_eq!(import(csv).assumptions()[1].to_string(), "ignored the column \"date\"");
}
