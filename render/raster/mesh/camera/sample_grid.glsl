// The target may hold an interlaced field of the view, or a part of it at another resolution.

uniform vec4 sample_grid;  // the first sample, and the stride

vec2 own_pixel() { return sample_grid.xy + floor(gl_FragCoord.xy) * sample_grid.zw; }
