// Durand and Dorsey 2002: the base layer is compressed, and the detail is put back.

uniform float log2_high;  // of the base that is shown at `gain`
uniform float compression;
uniform float gain;

float curve(float y, float base) {
    float detail = log2(y) - log2(base);
    return gain * exp2(min(compression * (log2(base) - log2_high), 57.7) + detail);
}
