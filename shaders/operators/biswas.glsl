// Biswas and Pattanaik 2005: Y / (Y + YL · ln(δ + YL/Y) + c · mean), divided through by Y.

uniform float log2_level;  // c · mean

float curve(float y, float median) {
    float ratio = exp2(min(log2(median) - log2(y), 100.0));
    return 1.0 / (1.0 + ratio * log(1e-6 + ratio) + exp2(min(log2_level - log2(y), 100.0)));
}
