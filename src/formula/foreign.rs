//! The names of functions in NumPy, MATLAB and UFL that differ from ours.

/// Each of our functions with its other names.
const SYNONYMS: [(&str, &[&str]); 20] = [
    ("asin", &["arcsin"]),
    ("acos", &["arccos"]),
    ("atan", &["arctan"]),
    ("atan2", &["arctan2", "atan_2"]),
    ("asinh", &["arcsinh"]),
    ("acosh", &["arccosh"]),
    ("atanh", &["arctanh"]),
    ("pow", &["power"]),
    ("abs", &["fabs", "absolute"]),
    ("sign", &["sgn"]),
    ("trunc", &["fix"]),
    ("min", &["minimum", "fmin", "min_value"]),
    ("max", &["maximum", "fmax", "max_value"]),
    ("re", &["real"]),
    ("im", &["imag"]),
    ("conj", &["conjugate"]),
    ("if", &["where", "conditional"]),
    ("curl", &["rot"]),
    ("tr", &["trace"]),
    ("Constant", &["as_vector", "as_matrix", "as_tensor"]),
];

/// A call of a function that we lack, and how to write it.
pub(super) const EQUIVALENTS: [(&str, &str); 35] = [
    ("sind(a)", "sin(a*pi/180)"),
    ("cosd(a)", "cos(a*pi/180)"),
    ("tand(a)", "tan(a*pi/180)"),
    ("asind(a)", "asin(a)*180/pi"),
    ("acosd(a)", "acos(a)*180/pi"),
    ("atand(a)", "atan(a)*180/pi"),
    ("sinpi(a)", "sin(pi*a)"),
    ("cospi(a)", "cos(pi*a)"),
    ("deg2rad(a)", "a*pi/180"),
    ("radians(a)", "a*pi/180"),
    ("rad2deg(a)", "a*180/pi"),
    ("degrees(a)", "a*180/pi"),
    ("acot(a)", "atan(1/a)"),
    ("asec(a)", "acos(1/a)"),
    ("acsc(a)", "asin(1/a)"),
    ("acoth(a)", "atanh(1/a)"),
    ("asech(a)", "acosh(1/a)"),
    ("acsch(a)", "asinh(1/a)"),
    ("sinc(a)", "if(a == 0, 1, sin(pi*a)/(pi*a))"),
    ("exp2(a)", "2^a"),
    ("pow2(a)", "2^a"),
    ("square(a)", "a^2"),
    ("nthroot(a, n)", "sign(a)*abs(a)^(1/n)"),
    ("angle(a)", "atan2(im(a), re(a))"),
    ("arg(a)", "atan2(im(a), re(a))"),
    ("complex(a, b)", "a + b*i"),
    ("rem(a, b)", "a - b*trunc(a/b)"),
    ("fmod(a, b)", "a - b*trunc(a/b)"),
    ("remainder(a, b)", "a - b*floor(a/b)"),
    ("clip(a, low, high)", "min(max(a, low), high)"),
    ("heaviside(a)", "(1 + sign(a))/2"),
    ("Not(a)", "a == 0"),
    ("xor(a, b)", "(a != 0) != (b != 0)"),
    ("tril(X)", "diag(X) + lower(X)"),
    ("triu(X)", "diag(X) + upper(X)"),
];

/// Well-known functions that some or all of our expressions lack. None of them is a slip of the finger.
const KNOWN_ELSEWHERE: &str = "erf erfc erfi gamma lgamma rint int rand norm sum prod mean var det inv pinv eig eye \
    diag cofac perp dev sym skew tr dot div grad curl inner outer cross avg jump diff Dx Dn kron cond abs2";

/// Our name for the function `name`.
pub(super) fn own_name(name: &str) -> &str {
    let is_synonym = |others: &[&str]| others.iter().any(|other| other.eq_ignore_ascii_case(name));
    SYNONYMS.iter().find(|(_, others)| is_synonym(others)).map_or(name, |(own, _)| own)
}

/// How to write a call of `name`, if it has an equivalent.
pub(super) fn advice(name: &str) -> Option<String> {
    let is_of_name = |call: &str| call.split_once('(').is_some_and(|(known, _)| known.eq_ignore_ascii_case(name));
    EQUIVALENTS
        .iter()
        .find(|(call, _)| is_of_name(call))
        .map(|(call, formula)| format!("for {call}, write `{formula}`"))
}

/// Whether `name` is likely to be a function in its own right, and no misspelling of `near`. So are `expm` and `sqrtm`.
pub(super) fn is_another_function(name: &str, near: &str) -> bool {
    let mut known = KNOWN_ELSEWHERE.split_whitespace();
    known.any(|known| known.eq_ignore_ascii_case(own_name(name))) || name.to_lowercase().contains(&near.to_lowercase())
}
