// Float32's limits, and arithmetic that stays inside what GLSL defines.

const float SMALLEST = 1.1754944e-38;  // 2^−126: a GPU may flush anything smaller to 0
const float LN2 = 0.69314718;
const int INFINITY_BITS = 0x7F800000;

// These go by the bits, because a driver may compile isnan() and isinf() to false.
bvec3 is_finite(vec3 v) {
    return notEqual(floatBitsToInt(v) & INFINITY_BITS, ivec3(INFINITY_BITS));
}

bvec3 is_nan(vec3 v) {
    return greaterThan(floatBitsToInt(v) & 0x7FFFFFFF, ivec3(INFINITY_BITS));
}

bvec3 is_plus_infinity(vec3 v) {
    return equal(floatBitsToInt(v), ivec3(INFINITY_BITS));
}

// pow() is undefined for a base of 0 or less.
vec3 safe_pow(vec3 base, float exponent) {
    return exp2(exponent * log2(max(base, SMALLEST)));
}

float least(vec3 v) {
    return min(v.r, min(v.g, v.b));
}

float greatest(vec3 v) {
    return max(v.r, max(v.g, v.b));
}
