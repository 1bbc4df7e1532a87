//! The first and second integrals of a function, from an adaptive piecewise Chebyshev fit.

/// Coefficients in each polynomial piece.
const TERMS: usize = 8;
/// The error allowed in one piece, as a fraction of the area that the function could have between two breaks.
const TOLERANCE: f64 = 1e-12;
/// Ends are probed from this far inside, since the function may jump at a break.
const INSET: f64 = 4e-9;
const MOST_PIECES_BETWEEN_BREAKS: usize = 10_000;

/// A function fitted with polynomials, which are then integrated exactly.
pub struct Integral {
    pieces: Vec<Piece>,
}

struct Piece {
    start: f64,
    width: f64,
    /// The coefficients, from the constant up, over 0..1.
    terms: [f64; TERMS],
    /// Both integrals at its start.
    before: [f64; 2],
}

impl Integral {
    /// `breaks` are two or more rising times, and hold every known jump. `None` when the function is too rough to fit.
    pub fn new<E>(breaks: &[f64], function: impl Fn(f64) -> Result<f64, E>) -> Result<Option<Self>, E> {
        let mut pieces: Vec<Piece> = Vec::new();
        for pair in breaks.windows(2) {
            let (span, limit) = (pair[1] - pair[0], pieces.len() + MOST_PIECES_BETWEEN_BREAKS);
            let (mut waiting, mut height) = (vec![(pair[0], span)], 0.0_f64);
            while let Some((start, width)) = waiting.pop() {
                let mut sample = |u: f64| {
                    let value = function(start + width * u)?;
                    height = height.max(value.abs());
                    Ok(value)
                };
                let terms = fit(&mut sample)?;
                let (edge, mut error) = ((INSET / width).min(0.5), 0.0_f64);
                for u in [edge, 0.17, 0.5, 0.69, 1.0 - edge] {
                    error = error.max((sample(u)? - terms.iter().rfold(0.0, |sum, term| sum * u + term)).abs());
                }
                // The second term is what rounding alone costs the fit.
                if error > height * (TOLERANCE * span / width + 1e-11) && width > 4.0 * INSET {
                    waiting.extend([(start + width / 2.0, width / 2.0), (start, width / 2.0)]);
                } else if pieces.len() < limit {
                    let before = pieces.last().map_or([0.0; 2], |last| last.at(1.0));
                    pieces.push(Piece { start, width, terms, before });
                } else {
                    return Ok(None);
                }
            }
        }
        Ok(Some(Self { pieces }))
    }

    /// The integral from the first break, and the integral of that. `time` is held within the breaks.
    pub fn at(&self, time: f64) -> [f64; 2] {
        let piece = &self.pieces[self.pieces.partition_point(|piece| piece.start <= time).saturating_sub(1)];
        piece.at(((time - piece.start) / piece.width).clamp(0.0, 1.0))
    }
}

impl Piece {
    fn at(&self, u: f64) -> [f64; 2] {
        let (mut once, mut twice) = (0.0, 0.0);
        for (power, term) in self.terms.iter().enumerate().rev() {
            once = once * u + term / (power + 1) as f64;
            twice = twice * u + term / ((power + 1) * (power + 2)) as f64;
        }
        let time = u * self.width;
        [self.before[0] + time * once, self.before[1] + time * (self.before[0] + time * twice)]
    }
}

/// The polynomial through a function at the Chebyshev points of 0..1, by Newton's divided differences.
fn fit<E>(function: &mut impl FnMut(f64) -> Result<f64, E>) -> Result<[f64; TERMS], E> {
    let nodes: [f64; TERMS] = std::array::from_fn(|node| crate::ease::sine((node as f64 + 0.5) / TERMS as f64));
    let mut terms = [0.0; TERMS];
    for (term, node) in terms.iter_mut().zip(nodes) {
        *term = function(node)?;
    }
    for order in 1..TERMS {
        for i in (order..TERMS).rev() {
            terms[i] = (terms[i] - terms[i - 1]) / (nodes[i] - nodes[i - order]);
        }
    }
    for (order, node) in nodes.iter().enumerate().rev() {
        for i in order..TERMS - 1 {
            terms[i] -= node * terms[i + 1];
        }
    }
    Ok(terms)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded())]

        #[test]
        fn matches_a_wave_with_an_unannounced_jump(rate in 0.5..40.0f64, jump in 0.1..2.9, time in 0.0..3.0) {
            let function = |t: f64| Ok::<_, ()>((rate * t).cos() + f64::from(t > jump));
            let [once, twice] = Integral::new(&[0.0, 1.0, 3.0], function).unwrap().unwrap().at(time);
            let since = f64::max(time - jump, 0.0);
            prop_assert!((once - (rate * time).sin() / rate - since).abs() < 1e-8);
            prop_assert!((twice - (1.0 - (rate * time).cos()) / (rate * rate) - since * since / 2.0).abs() < 3e-8);
        }
    }
}
