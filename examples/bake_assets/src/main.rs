//! A game would hand these bytes to its engine.

const COIN: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/coin.glb"));

fn main() {
    assert!(COIN.starts_with(b"glTF"));
    println!("the coin is {} bytes", COIN.len());
}
