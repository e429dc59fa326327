//! A CSV list of links: a header with `from` and `to`, then a row for each link.

use rustc_hash::FxHashSet;

use crate::import::fault::Fault;
use crate::import::graph::EdgeField::{Buffer, Delay, Length, Rate, Weight, ZooNumber};
use crate::import::graph::{EDGE_KEYS, Edge, EdgeField, Graph, Node, Values};
use crate::import::list::List;
use crate::limits;

pub(super) fn read(text: &str, mut graph: Graph) -> Result<Graph, Fault> {
    let ends = [EdgeField::From, EdgeField::To];
    let Some(list) = List::find(text, &EDGE_KEYS, ends) else {
        let message = "this is not GML, GraphML or node-link JSON, and as CSV it has no header \
                       with the columns \"from\" and \"to\"";
        return Err(List::no_header(text, &EDGE_KEYS, message));
    };
    list.check_rows(limits::LINKS)?;
    graph.ignored = list.ignored(&EDGE_KEYS);
    graph.marks = list.marks();
    let mut seen = FxHashSet::default();
    for record in list.records() {
        let record = record?;
        for id in &record.ends {
            if seen.insert(id.clone()) {
                graph.add_node(Node { id: id.clone(), values: Values::new(), at: record.at })?;
            }
        }
        record.teach(&mut graph.marks, &[Rate, ZooNumber, Delay, Length, Weight, Buffer]);
        let (ends, values, at) = (record.ends, record.values, record.at);
        graph.add_edge(Edge { ends, directed: false, values, at })?;
    }
    Ok(graph)
}
