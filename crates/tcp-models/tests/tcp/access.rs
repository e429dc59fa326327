//! Transfer times and capacities in an access network.

use std::collections::VecDeque;

use approx::assert_relative_eq;
use queueing_core::{ElasticTraffic, SharedLink};
use tcp_models::units::{Rate, Size, Time};
use tcp_models::{AccessLine, AccessLineBuilder, AccessPath, Error, FileSizes, Star};

const PACKET: Size = Size::bytes(1000.0);

/// A packet takes 0.125 s on this line.
fn line(rtt: f64) -> AccessLineBuilder {
    AccessLine::builder(Rate::kbps(64.0), PACKET, Time::secs(rtt))
}

#[test]
fn slow_start_matches_a_count_of_its_rounds() {
    for (rtt, factor) in [(0.0, 1.3), (0.1, 1.0), (0.5, 1.0), (3.0, 1.2), (200.0, 1.0)] {
        let (line, each) = (line(rtt).build().unwrap(), 0.125 * factor);
        for packets in 1..=1024_u32 {
            let (mut want, mut left, mut window) = (0.0, packets, 1);
            while left > window {
                want += f64::max(rtt, f64::from(window) * each);
                (left, window) = (left - window, 2 * window);
            }
            want += f64::from(left) * each;
            let got = line.mean_transfer_time(PACKET * packets.into(), factor).unwrap();
            assert_relative_eq!(got.as_secs(), want, max_relative = 1e-13);
        }
    }
}

#[test]
fn the_printed_form_differs_only_within_slow_start() {
    let line = line(3.0).build().unwrap();
    let printed = |packets| line.mean_transfer_time_as_printed(PACKET * packets, 1.0).unwrap();
    // Five packets: log₂ 5 round trips, less the two packets by which 2³ − 1 exceeds the file.
    assert_relative_eq!(printed(5.0).as_secs(), 3.0 * 5_f64.log2() - 0.25);
    assert_eq!(printed(100.0), line.mean_transfer_time(PACKET * 100.0, 1.0).unwrap());
}

#[test]
fn nagle_adds_a_round_trip() {
    let time =
        |nagle| line(0.3).nagle(nagle).build().unwrap().mean_transfer_time(PACKET * 7.5, 1.2);
    assert_relative_eq!(
        (time(true).unwrap() - time(false).unwrap()).as_secs(),
        0.3,
        max_relative = 1e-14
    );
}

#[test]
fn unlike_areas_each_get_the_capacity_that_meets_the_target() {
    let (line, size, target) = (line(0.3).build().unwrap(), PACKET * 20.0, Time::secs(4.0));
    let areas = [5.0, 94.0, 2000.0].map(Rate::kbps);
    let links = Star::new(line, areas).unwrap().capacities(size, target).unwrap();
    let all = links.access().iter().copied().zip(areas);
    for (capacity, offered) in all.chain([(links.aggregation(), Rate::kbps(2099.0))]) {
        let demand = ElasticTraffic::offered(offered).peak_rate(Rate::kbps(64.0));
        let factor = SharedLink::new(capacity, demand).unwrap().delay_factor();
        assert_relative_eq!(
            line.mean_transfer_time(size, factor).unwrap() / target,
            1.0,
            max_relative = 1e-9
        );
    }
}

#[test]
fn a_target_faster_than_the_line_is_refused() {
    let star = Star::new(line(0.0).build().unwrap(), [Rate::kbps(94.0)]).unwrap();
    let error = star.capacities(PACKET * 100.0, Time::secs(12.0)).unwrap_err();
    assert!(error.to_string().contains("100 kB takes 12.5 s on idle links"), "{error}");
    assert!(matches!(Star::new(line(0.0).build().unwrap(), []), Err(Error::Missing { .. })));
}

#[test]
fn an_idle_path_matches_a_packet_by_packet_run() {
    let sizes = FileSizes::exponential(PACKET * 12.0).unwrap();
    for (rtt, initial, limit) in
        [(0.03, 1, 20), (1.0, 1, 20), (5.0, 3, 20), (5.0, 10, 4), (1.0, 1, 1)]
    {
        let path = AccessPath::builder(line(rtt).build().unwrap(), sizes.clone(), limit);
        let path = path.initial_window(initial).build().unwrap();
        // The times of the ACKs still to come. Each one opens the window by a packet.
        let (mut acks, mut window) = (VecDeque::new(), initial.min(limit));
        let (mut now, mut line_free) = (0.0, 0.0);
        for packets in 1..=200 {
            if acks.len() == window as usize {
                now = acks.pop_front().unwrap();
                window = limit.min(window + 1);
            }
            line_free = f64::max(now, line_free) + 0.125;
            acks.push_back(line_free + rtt);
            let got = path.mean_transfer_time(PACKET * f64::from(packets)).unwrap();
            assert_relative_eq!(got.as_secs(), line_free + rtt, max_relative = 1e-12);
        }
    }
}

#[test]
fn delayed_acks_wait_for_a_partner_or_the_timer() {
    let time = |timer, packets| {
        let sizes = FileSizes::exponential(PACKET * 12.0).unwrap();
        let path = AccessPath::builder(line(1.0).build().unwrap(), sizes, 20);
        let path = path.packets_per_ack(2).ack_delay(Time::secs(timer)).build().unwrap();
        path.mean_transfer_time(PACKET * packets).unwrap().as_secs()
    };
    // The timer fires between packets, so each of the rounds 1, 2 and 4 pays it.
    assert_relative_eq!(time(0.1, 7.0), 3.0 * 1.225 + 3.0 * 0.125);
    assert_relative_eq!(time(0.2, 1.0), 1.325);
    // Rounds of 1, 2 and 3 packets; the last ACK is charged half a timer.
    assert_relative_eq!(time(0.2, 6.0), 1.325 + 1.25 + 1.375 + 0.1);
}

#[test]
fn large_files_share_a_link_as_processor_sharing_says() {
    // The window covers the round trip, and slow start is a vanishing part of each file.
    let size = Size::megabytes(1e4);
    let demand = ElasticTraffic::offered(Rate::kbps(940.0)).peak_rate(Rate::kbps(64.0));
    let want =
        SharedLink::new(Rate::kbps(1088.0), demand).unwrap().mean_transfer_time(size).unwrap();
    for sizes in [FileSizes::exponential(size), FileSizes::pareto(size, 2.5)] {
        let path = AccessPath::builder(line(0.03).build().unwrap(), sizes.unwrap(), 20);
        let path = path.link(Rate::kbps(1088.0), 940.0 / 1088.0).build().unwrap();
        assert_relative_eq!(
            path.mean_transfer_time(size).unwrap() / want,
            1.0,
            max_relative = 1e-4
        );
    }
}

#[test]
fn a_file_of_one_packet_takes_the_mean_round_trip() {
    let sizes = FileSizes::exponential(PACKET * 12.0).unwrap();
    let idle = AccessPath::builder(line(0.03).build().unwrap(), sizes, 20);
    let busy = idle.clone().link(Rate::kbps(192.0), 0.8).build().unwrap();
    // The packet's time on the line is part of it.
    assert_relative_eq!(idle.build().unwrap().mean_rtt().as_secs(), 0.155, max_relative = 1e-12);
    assert!(busy.mean_rtt() > Time::secs(0.3));
    let ratio = busy.mean_transfer_time(PACKET).unwrap() / busy.mean_rtt();
    assert_relative_eq!(ratio, 1.0, max_relative = 1e-12);
}

#[test]
fn many_slow_lines_wait_as_in_m_d_1() {
    let sizes = FileSizes::exponential(PACKET * 12.0).unwrap();
    let (path, capacity) =
        (AccessPath::builder(line(0.03).build().unwrap(), sizes, 20), Rate::gbps(1.0));
    let rtt = |load| path.clone().link(capacity, load).build().unwrap().mean_rtt();
    for load in [0.1, 0.5, 0.7] {
        let wait = (rtt(load) - rtt(0.0)) / (PACKET / capacity);
        assert_relative_eq!(wait, load / (2.0 * (1.0 - load)), max_relative = 0.01);
    }
}

#[test]
fn a_full_link_is_refused() {
    let build = |load| {
        let sizes = FileSizes::exponential(PACKET * 12.0).unwrap();
        AccessPath::builder(line(0.03).build().unwrap(), sizes, 20)
            .link(Rate::mbps(1.0), load)
            .build()
    };
    assert!(build(0.999).is_ok());
    assert!(matches!(build(0.99999), Err(Error::TooLarge { .. })));
    assert!(matches!(build(1.0), Err(Error::Unstable { .. })));
    for load in [-0.1, f64::NAN] {
        assert!(matches!(build(load), Err(Error::OutOfRange { name: "utilization", .. })));
    }
}

#[test]
fn a_target_that_is_just_missed_shows_the_digits_that_differ() {
    let error = line(0.0).build().unwrap().delay_factor_for(PACKET, Time::millis(124.999));
    let message = error.unwrap_err().to_string();
    assert!(message.ends_with("125 ms on idle links, which is more than 124.999 ms"), "{message}");
}
