// Reinhard, Stark, Shirley and Ferwerda 2002: dodging and burning.

uniform float log2_scale;  // w = scale · Y; the scale itself can pass float32's range

float curve(float y, float surround) {
    float v = exp2(clamp(log2(surround) + log2_scale, -120.0, 64.0));
    return exp2(log2(y) - log2(surround)) * v / (1.0 + v);
}
