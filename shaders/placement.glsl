// Which pixel of the placed frame this fragment is.

uniform ivec2 origin;  // the fragment that holds the frame's top left pixel
uniform int downward;  // 1 if the target's rows run down the frame, −1 if up, as a window's do

ivec2 placed_pixel() {
    return (ivec2(gl_FragCoord.xy) - origin) * ivec2(1, downward);
}
