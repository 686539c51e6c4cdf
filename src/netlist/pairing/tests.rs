use crate::netlist::hints::Hints;
use crate::netlist::{Cell, CellKind, Net, Netlist, Output, Section};

/// LUTs on the given nets, numbered on from the inputs. Each that nothing reads is an output.
fn luts(inputs: usize, fanins: &[&[usize]]) -> Netlist {
    let mut netlist = Netlist::new(inputs);
    for fanins in fanins {
        let fanins: Vec<Net> = fanins.iter().copied().map(Net::new).collect();
        netlist.push(Cell::Lut(1), &fanins, Section::Sum);
    }
    let unread = (netlist.nets().skip(inputs)).filter(|&net| netlist.fanouts(net).count() == 0);
    let hints = Hints::default;
    let outputs = unread
        .map(|net| Output {
            net,
            hints: hints(),
        })
        .collect();
    netlist.set_outputs(outputs);
    netlist
}

fn sites_and_depth(mut netlist: Netlist) -> (usize, usize) {
    netlist.pair_luts(5);
    let cost = netlist.cost();
    (cost.luts, cost.depth)
}

#[test]
fn two_luts_pair_if_they_read_five_nets_together() {
    let sites = |a: &[usize], b: &[usize]| sites_and_depth(luts(7, &[a, b])).0;
    assert_eq!(sites(&[0, 1, 2], &[2, 1, 0]), 1);
    assert_eq!(sites(&[0, 1, 2], &[2, 3, 4]), 1);
    assert_eq!(sites(&[0, 1, 2], &[3, 4]), 1);
    assert_eq!(sites(&[0, 1, 2], &[3, 4, 5]), 2);
    assert_eq!(sites(&[0, 1, 2, 3, 4, 5], &[0, 1, 2, 3, 4, 5]), 2);
}

#[test]
fn a_pair_never_reads_itself_even_with_levels_to_spare() {
    // Nets 8 to 11 are a long path, which leaves the others slack.
    let wide = |first| [first, 0, 1, 2, 3, 4];
    let path = [wide(5), wide(8), wide(9), wide(10)];
    let with = |more: &[&[usize]]| {
        let all: Vec<&[usize]> = path.iter().map(|it| &it[..]).chain(more.to_vec()).collect();
        sites_and_depth(luts(8, &all))
    };
    assert_eq!(with(&[&[6, 7], &[12, 6]]), (6, 4));
    assert_eq!(with(&[&[6, 7], &wide(12), &[13, 6]]), (7, 4));
    assert_eq!(with(&[&[6, 7], &wide(6), &[13, 6]]), (6, 4));
}

#[test]
fn depth_counts_paths_through_either_half_of_a_pair() {
    let mut netlist = luts(
        7,
        &[&[0, 1], &[7, 2, 3, 4, 5, 6], &[0, 2, 3, 4, 5, 6], &[9, 1]],
    );
    assert_eq!(sites_and_depth(netlist.clone()), (4, 2));
    netlist.pair(Net::new(7), Net::new(10));
    let cost = netlist.cost();
    assert_eq!((cost.luts, cost.depth), (3, 3));
    assert_eq!(cost.count(CellKind::PairedLut), 1);
    assert_eq!(cost.cell_list().unwrap(), "2 lut6, 1 lut6_2");
}

#[test]
#[should_panic(expected = "paired LUTs form a loop")]
fn a_loop_through_pairs_is_caught() {
    let mut netlist = luts(2, &[&[0, 1], &[0, 1], &[2, 0], &[3, 0]]);
    netlist.pair(Net::new(2), Net::new(5));
    netlist.pair(Net::new(3), Net::new(4));
    netlist.cost();
}

#[test]
fn random_networks_get_legal_pairs_and_keep_their_depth() {
    let mut rng = fastrand::Rng::with_seed(11);
    let (mut cells, mut sites) = (0, 0);
    for _ in 0..300 {
        let reads = |net: usize| {
            let width = rng.usize(2..=5);
            let pool = net.saturating_sub(rng.usize(6..30))..net;
            rng.choose_multiple(pool, width)
        };
        let fanins: Vec<Vec<usize>> = (8..60).map(reads).collect();
        let mut netlist = luts(8, &Vec::from_iter(fanins.iter().map(Vec::as_slice)));
        let before = netlist.cost();
        netlist.pair_luts(5);
        // Counting also checks that there is no loop.
        let after = netlist.cost();
        assert_eq!(after.depth, before.depth);
        assert!(
            netlist
                .nets()
                .all(|net| netlist.instance_fanins(net).len() <= 5)
        );
        (cells, sites) = (cells + before.luts, sites + after.luts);
    }
    assert!(sites * 10 < cells * 8, "{sites} sites for {cells} LUTs");
}
