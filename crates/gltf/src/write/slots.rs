/// Where the accessors, or the views, go in the output's list.
pub(super) struct Slots {
    /// For each place, what is there. A vacant place only keeps later ones from moving.
    pub(super) occupants: Vec<Option<usize>>,
    /// For each item that is needed, its place.
    pub(super) places: Vec<usize>,
}

impl Slots {
    /// The first `fixed` items stay in place if they are needed. The others fill the gaps, in order.
    pub(super) fn assign(is_needed: &[bool], fixed: usize) -> Self {
        let mut occupants: Vec<_> = (0..fixed).map(|item| is_needed[item].then_some(item)).collect();
        let mut places: Vec<_> = (0..is_needed.len()).collect();
        let mut gaps = (0..fixed).filter(|item| !is_needed[*item]);
        for item in (fixed..is_needed.len()).filter(|item| is_needed[*item]) {
            places[item] = gaps.next().unwrap_or_else(|| {
                occupants.push(None);
                occupants.len() - 1
            });
            occupants[places[item]] = Some(item);
        }
        while occupants.pop_if(|last| last.is_none()).is_some() {}
        Self { occupants, places }
    }
}
