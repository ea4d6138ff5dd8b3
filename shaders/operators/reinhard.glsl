// Reinhard, Stark, Shirley and Ferwerda 2002: the global operator, with a white point.

uniform float log2_scale;     // w = scale · Y; the scale itself can pass float32's range
uniform float inverse_white;  // 0 for a white at infinity
uniform float ceiling;        // ldmax / 100

float curve(float y) {
    float w = exp2(min(log2(y) + log2_scale, 64.0));  // Any higher is as white, and may overflow.
    return ceiling * w / (1.0 + w) * (1.0 + w * inverse_white * inverse_white);
}
