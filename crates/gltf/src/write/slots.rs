//! Renumbers accessors or views after some have been dropped.

/// Where the accessors, or the views, go in the output's list.
pub(super) struct Slots {
    /// For each index of the output, the item that is there. A vacancy only keeps later items from moving.
    pub(super) occupants: Vec<Option<usize>>,
    /// For each item that is needed, its index in the output.
    pub(super) new_indices: Vec<usize>,
}

impl Slots {
    /// The first `fixed` items keep their index if they are needed. The others fill the gaps, in order.
    pub(super) fn assign(is_needed: &[bool], fixed: usize) -> Self {
        let mut occupants: Vec<_> = (0..fixed).map(|item| is_needed[item].then_some(item)).collect();
        let mut new_indices: Vec<_> = (0..is_needed.len()).collect();
        let mut gaps = (0..fixed).filter(|item| !is_needed[*item]);
        for item in (fixed..is_needed.len()).filter(|item| is_needed[*item]) {
            new_indices[item] = gaps.next().unwrap_or_else(|| {
                occupants.push(None);
                occupants.len() - 1
            });
            occupants[new_indices[item]] = Some(item);
        }
        while occupants.pop_if(|last| last.is_none()).is_some() {}
        Self { occupants, new_indices }
    }
}
