//! Descriptions of small ciphers, drawn from a seed.

/// A filter of each family and variant, with its number of variables.
const FILTERS: [(&str, usize); 10] = [
    ("family = 'maj'", 1),
    ("family = 'maj'", 13),
    ("family = 'f5'", 5),
    ("family = 'mm'\nperm = [2, 0, 3, 1]", 8),
    ("family = 'direct'\nperm = 'reverse'", 27),
    ("family = 'direct'\nm = 3", 23),
    ("family = 'direct'\nmaj_inputs = 7", 31),
    ("family = 'direct'", 7),
    ("family = 'iter'\nm = 4", 24),
    ("family = 'iter'", 30),
];

/// The seeds run through the filters, and through feedback that is low, high or anywhere. Some
/// ciphers have no IV, no initialisation or nothing mixed in.
pub fn random_description(seed: u64) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    let (filter, n) = FILTERS[seed as usize % FILTERS.len()];
    let length = n + 1 + rng.u32(..12) as usize;
    let mut positions = |from: usize, to: usize, count: usize| {
        let mut all: Vec<usize> = (from..to).collect();
        all.sort_by_cached_key(|_| rng.u32(..));
        all.truncate(count);
        all
    };
    let taps = positions(0, length, n);
    let mut feedback = match seed % 3 {
        0 => positions(1, length.min(6), 3),
        1 => positions(length.saturating_sub(4).max(1), length, 3),
        _ => positions(1, length, length / 2),
    };
    feedback.push(0);
    let mix = positions(0, length, seed as usize % 4 * 2);

    let key_bits = 1 + rng.u32(..length as u32) as usize;
    let iv_bits = rng.u32(..=(length - key_bits) as u32) as usize * usize::from(seed % 7 > 1);
    let constant: String = (key_bits + iv_bits..length).map(|_| rng.digit(2)).collect();
    let mut state = ["key", "iv", &constant];
    state.rotate_left(rng.u32(..3) as usize);
    let init = match [0, 1, 2, 3, 9, 18][rng.u32(..6) as usize] {
        0 => String::new(),
        rounds => format!("[init]\nrounds = {rounds}\nmix = {mix:?}\n"),
    };
    format!(
        "[register]\nlength = {length}\nfeedback = {feedback:?}\n\
         [filter]\n{filter}\nn = {n}\ninvert = {}\ntaps = {taps:?}\n\
         [load]\nkey_bits = {key_bits}\niv_bits = {iv_bits}\nstate = {state:?}\n{init}",
        rng.bool()
    )
}

/// A key and an IV as `keystream` takes them, and their keystream with its first bit first.
pub struct KnownKeystream {
    /// `--key K --iv V`.
    pub flags: String,
    /// 0s and 1s.
    pub bits: String,
}

/// The keystreams of Sarkar's reference program for the example cipher of this key length.
pub fn known_keystreams(key_bits: usize) -> Vec<KnownKeystream> {
    let root = env!("CARGO_MANIFEST_DIR");
    let text = std::fs::read_to_string(format!("{root}/examples/cipher/keystreams{key_bits}.txt"));
    let known = |line: &str| {
        let words: Vec<&str> = line.split(' ').collect();
        let [key, iv] = [0, 1].map(|at| String::from_iter(words[at].chars().rev()));
        KnownKeystream {
            flags: format!("--key 0b{key} --iv 0b{iv}"),
            bits: words[2].to_owned(),
        }
    };
    text.unwrap().lines().map(known).collect()
}
