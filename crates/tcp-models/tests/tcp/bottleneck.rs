//! Many short transfers through one link.

use approx::assert_relative_eq;
use queueing_core::{BatchQueue, Queue};
use tcp_models::units::{Rate, Size, Time};
use tcp_models::{
    Bottleneck, BottleneckBuilder, BottleneckEquilibrium, BottleneckModel, Connection, Error,
    FileSizes, FluidTransfer, RetransmissionLoad, Source, Transfer,
};

const PACKET: Size = Size::bytes(500.0);

fn connection() -> Connection {
    Connection::builder(PACKET).window(16).build().unwrap()
}

fn sizes() -> FileSizes {
    FileSizes::empirical([(PACKET * 7.0, 3.0), (PACKET * 59.0, 1.0)]).unwrap()
}

fn link(load: f64) -> BottleneckBuilder {
    let link = Bottleneck::builder(Rate::mbps(100.0), connection(), sizes());
    link.buffer(50).delay(Time::millis(40.0)).load(load)
}

fn source(mbps: f64, millis: f64) -> Source {
    Source::new(Rate::mbps(mbps), Time::millis(millis))
}

fn solve(link: BottleneckBuilder) -> BottleneckEquilibrium {
    link.build().unwrap().solve().unwrap()
}

#[test]
fn with_room_for_one_packet_the_loss_is_the_nominal_load() {
    // p = ρ/(1 + ρ) and ρ = ρ₀/(1 − p) give p = ρ₀.
    for nominal in [1e-9, 0.5, 1.0 - 1e-9] {
        let link = RetransmissionLoad::new(1, nominal).unwrap();
        assert_relative_eq!(link.loss(), nominal, max_relative = 1e-13, epsilon = 0.0);
        assert_relative_eq!(link.load(), nominal / (1.0 - nominal), max_relative = 1e-13);
    }
}

#[test]
fn batches_count_rounds() {
    // Five packets go in rounds of 1, 2 and 2. The paper has them as 1, 2 and 4.
    let five = FileSizes::empirical([(PACKET * 5.0, 1.0)]).unwrap();
    assert_relative_eq!(connection().slow_start_batches(&five).unwrap().probability(2), 2.0 / 3.0);
    assert_relative_eq!(
        connection().slow_start_batches_as_printed(&five).unwrap().mean(),
        7.0 / 3.0
    );

    // A simulation of this queue loses 0.11851.
    let exponential = FileSizes::exponential(PACKET * 20.0).unwrap();
    let printed = connection().slow_start_batches_as_printed(&exponential).unwrap();
    assert_relative_eq!(BatchQueue::new(50, 0.9, &printed).unwrap().loss(), 0.1185, epsilon = 2e-4);
}

#[test]
fn the_papers_model_is_its_three_levels_in_a_row() {
    let sources = [source(200.0, 20.0).weight(3.0), source(100.0, 60.0)];
    let solved = solve(link(0.95).sources(sources).model(BottleneckModel::Paper));
    let (load, loss) = (solved.load(), solved.loss());
    assert_relative_eq!(load * (1.0 - loss), 0.95, max_relative = 1e-12);

    let full = load.powi(50);
    let sojourn = 40e-6 * (1.0 / (1.0 - load) - 50.0 * full / (1.0 - full));
    assert_relative_eq!(solved.mean_sojourn().as_secs(), sojourn, max_relative = 1e-12);
    let mut active = 0.0;
    for (result, (share, propagation)) in solved.sources().iter().zip([(0.75, 0.12), (0.25, 0.2)]) {
        assert_relative_eq!(result.rtt().as_secs(), propagation + sojourn, max_relative = 1e-12);
        // 1250 files of the mean size would fill the link.
        assert_relative_eq!(result.arrival_rate(), share * 0.95 * 1250.0, max_relative = 1e-12);
        let session = FluidTransfer::new(connection(), result.rtt(), loss).unwrap();
        active += share * 0.95 * 1250.0 * session.mean_time_over(&sizes()).unwrap().as_secs();
    }
    assert_relative_eq!(solved.active().mean_number(), active, max_relative = 1e-12);
    assert_relative_eq!(
        solved.mean_transfer_time().as_secs() * 0.95 * 1250.0,
        active,
        max_relative = 1e-12
    );
}

#[test]
fn sources_that_share_evaluations_get_their_own_time() {
    let sources = (0..40).map(|i| source([5.0, 20.0][i % 2], 20.0 + ((i * 7) % 40) as f64));
    let solved = solve(link(0.9).sources(sources));
    for result in solved.sources().iter().step_by(3) {
        let alone =
            Transfer::new(result.transfer().connection(), result.rtt(), solved.loss()).unwrap();
        let ratio = result.mean_transfer_time() / alone.mean_time_over(&sizes()).unwrap();
        assert_relative_eq!(ratio, 1.0, epsilon = 1e-3);
    }
}

#[test]
fn loss_grows_with_load_and_access_rate_and_falls_with_the_buffer() {
    let loss = |load, mbps, buffer| {
        solve(link(load).buffer(buffer).sources([source(mbps, 20.0); 100])).loss()
    };
    let base = loss(0.9, 5.0, 50);
    assert!(loss(0.8, 5.0, 50) < base && base < loss(0.95, 5.0, 50));
    assert!(loss(0.9, 2.0, 50) < base && base < loss(0.9, 50.0, 50));
    assert!(loss(0.9, 5.0, 1_000_000) < 1e-100 && base < loss(0.9, 5.0, 20));
}

#[test]
fn a_link_with_no_steady_state_is_an_error() {
    assert!(matches!(RetransmissionLoad::new(50, 1.0), Err(Error::Unstable { .. })));
    assert!(matches!(link(1.2).sources([source(200.0, 1.0)]).build(), Err(Error::Unstable { .. })));
    assert!(matches!(link(0.5).build(), Err(Error::Missing { .. })));
    for model in [BottleneckModel::Refined, BottleneckModel::Paper] {
        let error =
            |link: BottleneckBuilder| link.model(model).build().unwrap().solve().unwrap_err();
        let narrow = error(link(0.5).sources([source(200.0, 1.0), source(10.0, 1.0)]));
        assert!(
            narrow.to_string().starts_with("the source at index 1 is unstable: its load is 2.5"),
            "{narrow}"
        );
        let lossy = error(link(0.9).buffer(1).sources([source(200.0, 1.0); 9]));
        assert!(lossy.to_string().contains("loss is"), "{lossy}");
    }
}

#[cfg(feature = "serde")]
#[test]
fn stored_models_are_checked_again() {
    let model = link(0.25).sources([source(200.0, 1.0)]).build().unwrap();
    let text = serde_json::to_string(&model).unwrap();
    assert_eq!(serde_json::from_str::<Bottleneck>(&text).unwrap(), model);
    for (good, bad) in [("0.25", "1.25"), ("\"window\":16", "\"window\":0"), ("3500.0", "-1.0")] {
        assert!(serde_json::from_str::<Bottleneck>(&text.replace(good, bad)).is_err(), "{bad}");
    }
    let transfer = Transfer::new(connection(), Time::secs(0.1), 0.25).unwrap().until_last_byte();
    let text = serde_json::to_string(&transfer).unwrap();
    assert_eq!(serde_json::from_str::<Transfer>(&text).unwrap(), transfer);
    assert!(serde_json::from_str::<Transfer>(&text.replace("0.25", "0.75")).is_err());
}

#[test]
fn a_link_that_a_few_transfers_fill_is_refused() {
    // M/M/1 gives 10 MB/(20 Mbit/s · 0.1) = 40 s under any sharing. The three levels give half that.
    let connection = Connection::builder(Size::bytes(1460.0)).window(64).build().unwrap();
    let sizes = FileSizes::exponential(Size::megabytes(10.0)).unwrap();
    let link = Bottleneck::builder(Rate::mbps(20.0), connection, sizes)
        .buffer(5000)
        .load(0.9)
        .sources([Source::new(Rate::mbps(10.0), Time::millis(10.0)); 50]);
    let refusal = link.build().unwrap().solve().unwrap_err().to_string();
    assert!(refusal.contains("a few transfers fill this link"), "{refusal}");
}
