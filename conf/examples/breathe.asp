; All 20 LEDs breathe together, slowly, and never go quite dark.
;
;     ledctl -d aw9120@1,current=7mA asp run breathe.asp

SLOW  = 1                               ; times count in units of 16 ms
FAST  = 0                               ; or of 0.5 ms
GLOW  = 5
DEPTH = 250

        SETPWMI     ALL, GLOW
breath: SETSTEPTMRI FAST, ALL, 15       ; 8 ms a step
        RAMPI       IN, ALL, DEPTH      ; takes 2 s, while the program goes on
        WAITI       SLOW, 150           ; 2.4 s
        SETSTEPTMRI FAST, ALL, 23       ; 12 ms a step: out is slower than in
        RAMPI       OUT, ALL, DEPTH     ; 3 s
        WAITI       SLOW, 225           ; 3.6 s
        JP          breath
