// Drago, Myszkowski, Annen and Chiba 2003: a logarithm whose base rises from 2 to 10.
//
// The scaled luminance w is kept in stops, because w itself can pass float32's range.

#include "numbers.glsl"

uniform float log2_scale;  // w = scale · Y
uniform float log2_top;    // w at the scene's peak
uniform float exponent;    // ln bias / ln 0.5
uniform float normaliser;  // 1 / log10(top + 1)
uniform float ceiling;     // ldmax / 100

// log2(w + 1). The sum would round a dark pixel away, so that takes the Padé form.
float log2_one_plus(float log2_w) {
    float w = exp2(min(log2_w, 24.0));
    float dark = w * (6.0 + w) / ((6.0 + 4.0 * w) * LN2);
    return w < 0.0625 ? dark : max(log2(w + 1.0), log2_w);
}

float curve(float y) {
    float log2_w = log2(y) + log2_scale;
    float base = 2.0 + 8.0 * exp2(exponent * min(log2_w - log2_top, 0.0));
    return ceiling * min(normaliser * log2_one_plus(log2_w) / log2(base), 1.0);
}
