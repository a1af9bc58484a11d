//! The runs of the sweep, as lines of shell.

use qfgen::limits::{LEVEL_BITS, PRIME_BITS};
use qfgen::rug::Integer;

#[derive(Clone, Copy)]
pub(super) enum Expected {
    Answer,
    Refusal,
    AnyButFault,
}

pub(super) struct Case {
    pub(super) line: &'static str,
    pub(super) expected: Expected,
    pub(super) is_quick: bool,
}

/// The largest prime and scale, and numbers of ten times their bits, as variables of the shell.
pub(super) fn numbers() -> String {
    let power = |bits: u64| Integer::from(1) << bits as u32;
    let numbers = [
        ("PRIME", power(PRIME_BITS) - 2439),
        ("PRIME10", power(86_243) - 1),
        ("LEVEL", power(LEVEL_BITS - 2)),
        ("LEVEL10", power(10 * LEVEL_BITS)),
        ("MERSENNE", power(9689) - 1),
    ];
    numbers.map(|(name, value): (&str, Integer)| format!("{name}={value}\n")).concat()
}

pub(super) fn all() -> impl Iterator<Item = Case> {
    let group = |lines: &'static str, expected, is_quick| {
        let lines = lines.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
        lines.map(move |line| Case { line, expected, is_quick })
    };
    group(QUICK_REFUSALS, Expected::Refusal, true)
        .chain(group(QUICK_ANSWERS, Expected::Answer, true))
        .chain(group(SLOW_ANSWERS, Expected::Answer, false))
        .chain(group(SLOW, Expected::AnyButFault, false))
}

/// Ten times a limit.
const QUICK_REFUSALS: &str = r#"
# The rank.
qfgen sample II_40960 --seed 1
qfgen representative II_40960
qfgen info II_40960
qfgen theta II_40960
echo A40960 | qfgen symbol -
qfgen symbol --discriminant-form '[1/2]' --signature 40961,0
qfgen check II_40960 A2
echo A40960 | qfgen check II_8 -
echo A40960 | qfgen canonical - --prime 3 --precision 2
qfgen genera --signature 40960,0 --det 1
qfgen genera --rank 40960 --det 1
qfgen classes II_40960 --limit 1
qfgen neighbours II_40960 --prime 2
echo A40960 | qfgen automorphisms -
echo A40960 | qfgen isometric - A2
echo A40960 | qfgen solve - 2
qfgen solve A2 2^10485760
echo A40960 | qfgen embed - E8
echo A40960 | qfgen reduce -
echo A40960 | qfgen invariants -
echo A40960 | qfgen minimum -
echo A40960 | qfgen close - 1
echo A40960 | qfgen rebase - --bits 8 --seed 1
qfgen genera --random 1 --rank 40960
qfgen overlattices II_40960
qfgen complements A2 II_40960
echo A40960 | qfgen sublattice - --roots
echo A40960 | qfgen discriminant -
echo A40960 | qfgen glue - --all
qfgen sublattice A2 "[$(repeat '[1,0],' 120000)[1,0]]"
qfgen glue 'A1^240' --all
# Primes, levels and moduli.
qfgen info "I_(1, 0) $PRIME10^1"
qfgen canonical A2 --prime "$PRIME10" --precision 1
qfgen neighbours II_8 --prime "$PRIME10"
qfgen symbol A2 --primes "$PRIME10"
echo "I_(1, 0) $LEVEL10^1_1" | qfgen representative -
echo "[$LEVEL10]" | qfgen symbol -
qfgen genera --rank 1 --det "$LEVEL$LEVEL"
qfgen canonical A2 --prime 2 --precision 10485760
qfgen canonical A400 --prime 2 --precision 1048576
qfgen genera --random 1 --det-bits 655360 --seed 1
qfgen rebase A2 --bits 10485760 --seed 1
qfgen rebase A1000 --width "$PRIME" --seed 1
qfgen sample II_4096 --basis-bits 4096 --seed 1
# Texts.
repeat ' ' 10485760 | qfgen info -
repeat 1 20971520 | qfgen info --input -
# Mixing, terms, classes, lines and threads.
qfgen sample II_8 --seed 1 --mixing 2621440
qfgen sample II_4096 --seed 1 --mixing 262144
qfgen theta II_8 --terms 100000000
qfgen invariants '<1>' --terms 1342177280
qfgen classes I_1 --invariants --terms 1342177280
qfgen classes II_32
qfgen sample II_48 --minimum 6 --seed 1
qfgen sample II_4096 --minimum "$LEVEL" --seed 1
qfgen close E8 1,1,1,1,1,1,1,1/2 --norm "$LEVEL"
qfgen classes 'I_(2, 0) 10000000000037^1'
qfgen classes '<1> + <-10000000000037>'
qfgen neighbours I_3 --prime 51817
qfgen neighbours I_3 --prime 10737418247 --row 0
qfgen neighbours I_5 --prime 40961 --sparse
qfgen sample II_8 --jobs 10240
qfgen overlattices 'U(2)^200 + U(4)^200 + U(8)^200'
"#;

const QUICK_ANSWERS: &str = r#"
qfgen genera --signature 4096,0 --det 1
qfgen genera --random 3 --rank 4096 --seed 1
qfgen rebase A2 --bits 1048576 --seed 1
qfgen overlattices II_4096
qfgen complements A2 'II_(2048, 2048)'
qfgen complements '<3>' 'I_(2048, 2048)'
qfgen discriminant "<$LEVEL>" --group
qfgen sublattice U "1 $LEVEL"
qfgen representative "<$LEVEL>"
qfgen canonical A2 --prime 2 --precision 1048576
qfgen invariants '<1>' --terms 1000000
qfgen classes II_256 --limit 1
qfgen minimum "A2($LEVEL) + <$PRIME>"
qfgen close A2 "$PRIME/$LEVEL, $LEVEL/$PRIME"
"#;

const SLOW_ANSWERS: &str = r#"
qfgen classes II_2048 --limit 1
qfgen invariants '<1>' --terms 100000000
qfgen representative II_4096
"#;

/// At a limit, or past one by way of much input.
const SLOW: &str = r#"
# The rank.
qfgen rebase A4096 --bits 1 --seed 1
qfgen rebase A1200 --width 3 --seed 1
qfgen genera --random 1 --det-bits 65536 --seed 1
qfgen sample II_4096 --seed 1
qfgen sample II_4096 --seed 1 --reduce
qfgen sample 'II_(2048, 2048)' --seed 1 --mixing 0
qfgen info II_4096
qfgen theta II_4096
qfgen symbol A4096
qfgen symbol --discriminant-form '[1/2]' --signature 2048,2047
qfgen check II_4096 E8^512 --certificate
qfgen canonical A4096 --prime 2 --precision 900
qfgen classes II_4096 --limit 2
qfgen classes I_4096 --limit 1 --invariants
qfgen classes 'II_(2048, 2048)'
qfgen neighbours II_4096 --prime 2
qfgen automorphisms A4096
qfgen automorphisms E8^512
qfgen solve E8^512 2*10^100
qfgen solve U^2048 2^100000
qfgen solve '<1, 1, 1, 1>' 2^100000+7
qfgen solve 'x^2 - 1000000000000000000000007y^2' 2
qfgen isometric 'U + E8^15 + D6' 'D6 + E8^15 + U' --rational
qfgen isometric '<1, 1, -1000000000000000003>' '<2, 2, -1000000000000000003>'
qfgen embed A2 U^2048
qfgen embed A1^12 E8^3
qfgen isometric E8^512 D4096
qfgen isometric U^2048 'E8^256 + E8(-1)^256'
qfgen reduce A4096
qfgen reduce A4096 --block-size 4096
qfgen minimum D4096
qfgen sample II_128 --seed 1 | qfgen minimum -
qfgen sample II_4096 --seed 1 --minimum 4
qfgen representative II_4096 --format basis
qfgen reduce U^2048
qfgen reduce --canonical '<1>^4096'
qfgen invariants D4096
dense 4096 | qfgen symbol -
dense 4096 | qfgen reduce -
yes "$(repeat '1 ' 81920)" | head -n 40960 | qfgen symbol -
# The rank and the level at once.
qfgen representative "<$LEVEL>^4096"
qfgen representative "<$LEVEL>^4096" --format json
qfgen sample "<1> + <$LEVEL>^4095" --seed 1
qfgen info "<$LEVEL>^4096" --format json
qfgen symbol "<$LEVEL>^4096"
qfgen reduce "<$LEVEL>^4096"
qfgen invariants "<1> + <$LEVEL>^4095"
arrow 4096 "$LEVEL" | qfgen symbol -
arrow 4096 "$LEVEL" | qfgen automorphisms -
arrow 4096 4096 | qfgen check "<1>^4095 + <$LEVEL>" -
# Primes, levels and moduli.
qfgen sample "<1>^7 + <$PRIME>" --seed 1
qfgen info "<1>^7 + <$PRIME>"
qfgen classes "<1>^2 + <$PRIME>" --limit 2
qfgen canonical A8 --prime "$PRIME" --precision 128
qfgen canonical A127 --prime 3 --precision 520000
qfgen symbol "[$MERSENNE]"
qfgen sample "<1>^7 + <$LEVEL>" --seed 1
qfgen genera --signature 8,0 --det "$LEVEL" --max-level 1000
qfgen overlattices "U($LEVEL)"
qfgen complements "<$LEVEL>" "U($LEVEL) + U"
qfgen theta II_8 --norm "$LEVEL"
# Texts.
repeat ' ' 1048570 | sed 's/$/II_8/' | qfgen info -
repeat 1 2147483648 | qfgen symbol -
repeat 1 21474836480 | qfgen symbol -
repeat '1 ' 21474836480 | qfgen reduce -
repeat '[1,' 21474836480 | qfgen classes I_2 --resume -
# Mixing, terms, classes, lines and threads.
qfgen sample II_8 --seed 1 --mixing 262144
qfgen sample II_512 --seed 1 --mixing 262144
qfgen sample II_256 --seed 1 --mixing 250000 --no-reduce
qfgen sample II_8 --seed 1 --count 18446744073709551615
qfgen sample II_8 --seed 1 --count 100000 --jobs 1024
yes II_8 | head -n 5000 | qfgen classes --input - --jobs 1024
qfgen theta II_8 --terms 10000000
qfgen theta II_48 --terms 10000000 --format json
qfgen theta I_1 --terms 10000000
qfgen invariants '<1>' --terms 134217728 --format json --strings
qfgen classes I_1 --invariants --terms 134217728
qfgen invariants E8 --terms 100
qfgen classes I_28
qfgen classes II_32 --max-classes 1000000000
qfgen classes 'I_(2, 0) 999999999989^1'
qfgen classes '<1> + <-999999999989>'
qfgen neighbours I_3 --prime 16381
qfgen neighbours I_18 --prime 3
qfgen neighbours 'I_(2, 0) 1000000007^1' --prime 3
qfgen overlattices 'U(2)^30 + U(4)^30'
qfgen discriminant A4096
qfgen discriminant 'U(2)^500' --group
qfgen discriminant "U($PRIME)" --group
qfgen sublattice D4096 --roots
qfgen glue A1^24 --all
qfgen glue "<$LEVEL>" --with "<-$LEVEL>"
qfgen complements 'U(2)^2 + U(4)' 'U(2)^2 + U(4)^2 + U(8) + U^4'
"#;
