// Packs a picture's red, green and blue four to a texel, so that what is read back has no alpha.

uniform sampler2D picture;

out vec4 components;

void main() {
    ivec2 texel = ivec2(gl_FragCoord.xy);
    int first = 4 * texel.x / 3;  // the first of the two pixels that this texel takes from
    int last = textureSize(picture, 0).x - 1;
    vec3 left = texelFetch(picture, ivec2(min(first, last), texel.y), 0).rgb;
    vec3 right = texelFetch(picture, ivec2(min(first + 1, last), texel.y), 0).rgb;
    int phase = texel.x % 3;
    components = phase == 0 ? vec4(left, right.r)
               : phase == 1 ? vec4(left.gb, right.rg)
                            : vec4(left.b, right);
}
