// An interlaced image holds only one field of its view's pixels.

uniform vec3 field;  // the centre of the first, and the stride

vec2 own_pixel() { return field.xy + floor(gl_FragCoord.xy) * field.z; }
