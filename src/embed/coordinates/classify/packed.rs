//! A small finite abelian group, with each element in one machine word.

/// The coefficients lie side by side, each with a spare bit above it for the carry. Those of order 2
/// come first and need none. So a group of 2³² elements has room.
pub(super) struct PackedGroup {
    /// In rising order.
    pub(super) orders: Vec<u64>,
    /// The first bit of each coefficient, and then the number of bits.
    shifts: Vec<u32>,
    /// The bits of the coefficients of order 2.
    binary: u64,
    /// The other orders, in their places.
    moduli: u64,
    /// The spare bits, for each width of a coefficient.
    spares: Vec<(u32, u64)>,
}

impl PackedGroup {
    pub(super) fn new(orders: Vec<u64>) -> Self {
        let (mut shifts, mut binary, mut moduli, mut spares) = (vec![0], 0, 0, Vec::new());
        for (place, &order) in orders.iter().enumerate() {
            let (shift, width) = (shifts[place], order.next_power_of_two().ilog2());
            shifts.push(shift + width + u32::from(order > 2));
            if order == 2 {
                binary |= 1 << shift;
                continue;
            }
            moduli |= order << shift;
            match spares.last_mut() {
                Some((last, bits)) if *last == width => *bits |= 1 << (shift + width),
                _ => spares.push((width, 1 << (shift + width))),
            }
        }
        Self { orders, shifts, binary, moduli, spares }
    }

    #[inline]
    pub(super) fn add(&self, x: u64, y: u64) -> u64 {
        let (sum, mut overflowing) = ((x & !self.binary) + (y & !self.binary), 0);
        let all_spares = self.spares.iter().fold(0, |all, (_, bits)| all | bits);
        let carries = sum + (all_spares - self.moduli);
        for &(width, bits) in &self.spares {
            overflowing |= (carries & bits) | ((carries & bits) - ((carries & bits) >> width));
        }
        (sum - (self.moduli & overflowing)) | ((x ^ y) & self.binary)
    }

    pub(super) fn multiple(&self, factor: u64, x: u64) -> u64 {
        self.pack(self.coefficients(x).map(|coefficient| coefficient * factor))
    }

    /// The coefficients need not be reduced.
    pub(super) fn pack(&self, coefficients: impl IntoIterator<Item = u64>) -> u64 {
        let places = self.orders.iter().zip(&self.shifts);
        coefficients.into_iter().zip(places).map(|(x, (order, shift))| (x % order) << shift).sum()
    }

    pub(super) fn coefficients(
        &self,
        x: u64,
    ) -> impl DoubleEndedIterator<Item = u64> + ExactSizeIterator {
        self.shifts.windows(2).map(move |bits| (x & ((1 << bits[1]) - 1)) >> bits[0])
    }

    pub(super) fn combination(
        &self,
        factors: impl IntoIterator<Item = u64>,
        elements: &[u64],
    ) -> u64 {
        let terms = factors.into_iter().zip(elements).filter(|&(factor, _)| factor != 0);
        terms.fold(0, |sum, (factor, &x)| self.add(sum, self.multiple(factor, x)))
    }

    pub(super) fn size(&self) -> u64 {
        self.orders.iter().product()
    }

    /// The number whose digits are the coefficients.
    #[inline]
    pub(super) fn index(&self, x: u64) -> u64 {
        if self.moduli == 0 {
            return x;
        }
        self.coefficients(x)
            .zip(&self.orders)
            .rev()
            .fold(0, |index, (digit, order)| index * order + digit)
    }

    pub(super) fn at_index(&self, mut index: u64) -> u64 {
        self.pack(self.orders.iter().map(|order| {
            let digits = index;
            index /= order;
            digits
        }))
    }

    /// Generators of a subgroup that depend on it alone: for each place, the least element whose last
    /// coefficient is there.
    pub(super) fn echelon(&self, subgroup: impl Iterator<Item = u64>) -> Vec<u64> {
        let mut least = vec![u64::MAX; self.orders.len()];
        for x in subgroup.filter(|&x| x != 0) {
            let place = self.shifts.partition_point(|&shift| shift <= x.ilog2()) - 1;
            least[place] = least[place].min(x);
        }
        least.retain(|&x| x != u64::MAX);
        least
    }

    /// The subgroup with one more generator, where it has a prime index.
    pub(super) fn extended(&self, subgroup: &[u64], x: u64, index: u64) -> Vec<u64> {
        let mut elements = subgroup.to_vec();
        for earlier in 0..subgroup.len() * (index as usize - 1) {
            elements.push(self.add(elements[earlier], x));
        }
        elements
    }
}

/// An endomorphism, as the images of each byte of an element.
pub(super) struct PackedMap<'a> {
    group: &'a PackedGroup,
    tables: Vec<Vec<u64>>,
}

impl<'a> PackedMap<'a> {
    /// From the images of the generators.
    pub(super) fn new(group: &'a PackedGroup, images: &[u64]) -> Self {
        let of_coefficient = |(bits, &image): (&[u32], &u64)| {
            std::iter::successors(Some(image), |&x| Some(group.add(x, x)))
                .take((bits[1] - bits[0]) as usize)
        };
        let of_bits: Vec<_> =
            group.shifts.windows(2).zip(images).flat_map(of_coefficient).collect();
        let table =
            |byte: &[u64]| byte.iter().fold(vec![0], |table, &x| group.extended(&table, x, 2));
        Self { group, tables: of_bits.chunks(8).map(table).collect() }
    }

    #[inline]
    pub(super) fn apply(&self, x: u64) -> u64 {
        let terms =
            self.tables.iter().zip(x.to_le_bytes()).map(|(table, byte)| table[usize::from(byte)]);
        terms.fold(0, |sum, term| self.group.add(sum, term))
    }
}
