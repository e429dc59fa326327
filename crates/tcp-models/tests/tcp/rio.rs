//! Marked connections, the RIO fixed point, and the search for an SLA.

use approx::assert_relative_eq;
use queueing_core::RedProfile;
use tcp_models::units::{Rate, Size, Time};
use tcp_models::{
    Error, Law, LongFlow, Losses, MarkedFlow, MarkedFlowBuilder, MarkedSender, RioLink,
    RioLinkBuilder, Sla,
};

const PACKET: Size = Size::bytes(1000.0);

fn packets(rate: Rate) -> f64 {
    rate.as_bps() / PACKET.as_bits()
}

/// 40 tokens a second, in a bucket of 20.
fn flow(rtt: f64) -> MarkedFlowBuilder {
    MarkedFlow::builder(PACKET, Time::secs(rtt)).token_bucket(Rate::kbps(320.0), PACKET * 20.0)
}

fn link(mbps: f64) -> RioLinkBuilder {
    RioLink::builder(Rate::mbps(mbps))
        .class_in(RedProfile::new(20..=100, 0.01).unwrap())
        .class_out(RedProfile::new(20..=100, 0.06).unwrap())
}

/// Twenty short connections and a long one.
fn mixed_link(mbps: f64) -> RioLink {
    let flows = [flow(0.1).build().unwrap(); 20];
    link(mbps).flows(flows).flow(flow(0.4).build().unwrap()).build().unwrap()
}

#[test]
fn marking_matches_a_separate_implementation() {
    // The model's equations in mpmath, with the ramp's means by quadrature.
    let losses = Losses::default().loss_in(0.004).loss_out(0.015);
    let shallow = flow(0.2).token_bucket(Rate::kbps(320.0), PACKET * 3.0);
    let sack = flow(0.02).sender(MarkedSender::Sack).min_rto(Time::secs(0.2));
    for (flow, losses, want_in, want_out) in [
        (flow(0.2).sender(MarkedSender::Pftk), losses, 37.763647, 22.707818),
        (flow(0.2), losses, 36.18150441, 21.87255115),
        (flow(0.2).peak_rate(Rate::kbps(400.0)), losses, 38.04023675, 6.440331924),
        (flow(0.2).window(12).packets_per_ack(2), losses, 36.81040718, 5.916787217),
        (shallow.peak_rate(Rate::mbps(8.0)), losses, 14.79480927, 31.57608507),
        (sack, losses.loss_out(0.1), 40.0, 93.10157321),
    ] {
        let rates = flow.build().unwrap().rates(losses).unwrap();
        assert_relative_eq!(packets(rates.send_rate_in()), want_in, max_relative = 1e-7);
        assert_relative_eq!(packets(rates.send_rate_out()), want_out, max_relative = 1e-7);
    }
}

#[test]
fn equal_losses_give_the_pftk_law() {
    for (loss, window) in [(1e-5, 1000), (0.002, 12), (0.03, 1000), (0.4, 2)] {
        let marked = flow(0.2).sender(MarkedSender::Pftk).window(window).build().unwrap();
        let got = marked.rates(Losses::default().loss_in(loss).loss_out(loss)).unwrap();
        let plain = LongFlow::builder(Law::Pftk, PACKET, Time::secs(0.2)).rto(Time::secs(1.2));
        let want = plain.window(window).build().unwrap().send_rate(loss).unwrap();
        assert_relative_eq!(got.send_rate() / want, 1.0, max_relative = 1e-13);
    }
}

#[test]
fn without_tokens_every_packet_is_out() {
    let flow = MarkedFlow::builder(PACKET, Time::secs(0.1)).build().unwrap();
    let rates = flow.rates(Losses::default().loss_out(0.02)).unwrap();
    assert_eq!((rates.send_rate_in(), rates.loss()), (Rate::ZERO, 0.02));
}

#[test]
fn with_no_loss_the_window_or_the_line_sets_the_rate() {
    let rates = |flow: MarkedFlowBuilder| flow.build().unwrap().rates(Losses::default());
    assert_eq!(rates(flow(0.1)), Err(Error::Unbounded));
    let by_window = rates(flow(0.1).window(10)).unwrap();
    assert_relative_eq!(packets(by_window.send_rate()), 100.0, max_relative = 1e-12);
    assert_relative_eq!(packets(by_window.send_rate_in()), 40.0, max_relative = 1e-12);
    let by_line = rates(flow(0.1).peak_rate(Rate::kbps(64.0))).unwrap();
    assert_relative_eq!(by_line.send_rate().as_kbps(), 64.0, max_relative = 1e-12);
}

#[test]
fn an_idle_link_leaves_each_connection_its_window() {
    let state =
        link(1e4).flow(flow(0.1).window(10).build().unwrap()).build().unwrap().solve().unwrap();
    assert_relative_eq!(packets(state.send_rate()), 10.0 / (0.1 + 8e-7), max_relative = 1e-8);
    assert!(state.loss_out() < 1e-50);
}

#[test]
fn the_order_of_the_connections_does_not_matter() {
    let [short, long] = [0.1, 0.5].map(|rtt| flow(rtt).build().unwrap());
    let solve = |flows: [MarkedFlow; 3]| link(1.0).flows(flows).build().unwrap().solve().unwrap();
    let (grouped, split) = (solve([short, short, long]), solve([short, long, short]));
    let ratio = grouped.flows()[2].send_rate() / split.flows()[1].send_rate();
    assert_relative_eq!(ratio, 1.0, max_relative = 1e-8);
    let rtt = 0.5 + (grouped.mean_number() + 1.0) * 0.008;
    assert_relative_eq!(grouped.flows()[2].rtt().as_secs(), rtt, max_relative = 1e-14);
}

#[test]
fn the_least_max_loss_is_on_the_edge_of_the_agreement() {
    let link = mixed_link(12.0);
    let with = |max_loss| {
        let profile = RedProfile::new(20..=100, max_loss).unwrap();
        link.to_builder().class_out(profile).build().unwrap()
    };
    let sla = Sla::default();
    for sla in [sla.loss_in(0.002), sla.mean_sojourn(Time::millis(15.0)), sla.reserved_share(0.9)] {
        let least = link.least_max_loss_out(&sla).unwrap();
        assert!(with(least).meets(&sla).unwrap() && !with(least * 0.999).meets(&sla).unwrap());
    }
    assert_eq!(link.least_max_loss_out(&sla), Ok(0.0));
}

#[test]
fn tuning_meets_every_limit_at_once() {
    let sla = Sla::default().loss_in(1e-4).max_sojourn(Time::millis(40.0)).reserved_share(0.9);
    let link = mixed_link(12.0);
    assert!(!link.meets(&sla).unwrap());
    let tuned = link.tuned_for(&sla).unwrap();
    // 40 ms hold 60 packets.
    assert_eq!(tuned.class_in().thresholds(), 60..=60);
    let state = tuned.solve().unwrap();
    assert!(state.loss_in() <= 1e-4 && packets(state.flows()[20].send_rate()) >= 36.0);
}

#[test]
fn tuning_lowers_the_thresholds_when_the_loss_is_not_enough() {
    let (link, sla) = (mixed_link(12.0), Sla::default().mean_sojourn(Time::millis(4.0)));
    assert!(matches!(link.least_max_loss_out(&sla), Err(Error::Unreachable { .. })));
    assert!(link.tuned_for(&sla).unwrap().solve().unwrap().mean_sojourn() <= Time::millis(4.0));
}

#[test]
fn an_oversold_link_names_the_limit_in_the_way() {
    let error = mixed_link(3.0).tuned_for(&Sla::default().reserved_share(1.0)).unwrap_err();
    assert!(error.to_string().contains("misses reserved_share"), "{error}");
    let error =
        mixed_link(3.0).tuned_for(&Sla::default().max_sojourn(Time::micros(1.0))).unwrap_err();
    assert!(error.to_string().contains("misses max_sojourn"), "{error}");
}

#[test]
fn bad_settings_are_refused() {
    let message = |link: RioLinkBuilder| link.build().unwrap_err().to_string();
    let good = flow(0.1).build().unwrap();
    let jumbo = MarkedFlow::builder(PACKET * 9.0, Time::secs(0.1)).build().unwrap();
    assert!(message(link(1.0)).starts_with("flow was not given"));
    assert!(message(RioLink::builder(Rate::mbps(1.0)).flow(good)).starts_with("class_in was not"));
    assert!(message(link(f64::NAN).flow(good)).starts_with("capacity is NaN"));
    assert!(message(link(1.0).flows([good, jumbo])).starts_with("packet is 9000"));
    assert!(flow(0.1).token_bucket(Rate::kbps(1.0), Size::bytes(20.0)).build().is_err());
    assert!(flow(0.1).token_bucket(Rate::kbps(-1.0), PACKET).build().is_err());
    assert!(good.rates(Losses::default().loss_in(f64::NAN)).is_err());
    assert!(mixed_link(1.0).meets(&Sla::default().loss_in(f64::NAN)).is_err());
}

#[test]
fn a_link_balances_where_several_loads_come_back_at_one_share() {
    let tokens = (Rate::bps(4_435_648.0), Size::bytes(384_457.0));
    let flow = flow(0.006_229).token_bucket(tokens.0, tokens.1).window(7).packets_per_ack(2);
    let link = RioLink::builder(Rate::bps(84_122_756.0))
        .class_in(RedProfile::new(110..=118, 0.0051).unwrap())
        .class_out(RedProfile::new(88..=96, 0.5288).unwrap())
        .flows([flow.build().unwrap(); 33]);
    let state = link.build().unwrap().solve().unwrap();
    assert_relative_eq!(
        state.throughput().as_bps() / 84_122_756.0,
        state.utilization(),
        epsilon = 1e-6
    );
    // A scan of the same equations in Python has the share's error change sign in this range.
    assert!((0.90..0.92).contains(&(state.send_rate_in() / state.send_rate())));
}

#[test]
fn an_agreement_that_is_just_missed_shows_a_factor_above_one() {
    // The link sends 1500 packets a second, so 100 s hold one packet less than the buffer.
    let profile = RedProfile::new(150_001..=150_001, 0.0).unwrap();
    let link = link(12.0).class_in(profile).flow(flow(0.1).window(2).build().unwrap());
    let sla = Sla::default().max_sojourn(Time::secs(100.0));
    let message = link.build().unwrap().least_max_loss_out(&sla).unwrap_err().to_string();
    assert!(message.ends_with("max_sojourn by a factor of 1.00001"), "{message}");
}
