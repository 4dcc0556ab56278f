; A comet circles LED1 to LED20. Each LED lights in turn and then fades by itself,
; which draws the tail.
;
;     ledctl -d aw9120@1,current=7mA asp run comet.asp

SLOW = 1                                ; times count in units of 16 ms
FAST = 0                                ; or of 0.5 ms
HEAD = 255
PACE = 5                                ; 80 ms from one LED to the next

        SETPWMI     ALL, 0
        SETSTEPTMRI FAST, ALL, 3        ; 2 ms a step, so the tail lasts 510 ms

lap:
        SETPWMI     LED1, HEAD
        RAMPI       OUT, LED1, HEAD
        WAITI       SLOW, PACE

        SETPWMI     LED2, HEAD
        RAMPI       OUT, LED2, HEAD
        WAITI       SLOW, PACE

        SETPWMI     LED3, HEAD
        RAMPI       OUT, LED3, HEAD
        WAITI       SLOW, PACE

        SETPWMI     LED4, HEAD
        RAMPI       OUT, LED4, HEAD
        WAITI       SLOW, PACE

        SETPWMI     LED5, HEAD
        RAMPI       OUT, LED5, HEAD
        WAITI       SLOW, PACE

        SETPWMI     LED6, HEAD
        RAMPI       OUT, LED6, HEAD
        WAITI       SLOW, PACE

        SETPWMI     LED7, HEAD
        RAMPI       OUT, LED7, HEAD
        WAITI       SLOW, PACE

        SETPWMI     LED8, HEAD
        RAMPI       OUT, LED8, HEAD
        WAITI       SLOW, PACE

        SETPWMI     LED9, HEAD
        RAMPI       OUT, LED9, HEAD
        WAITI       SLOW, PACE

        SETPWMI     LED10, HEAD
        RAMPI       OUT, LED10, HEAD
        WAITI       SLOW, PACE

        SETPWMI     LED11, HEAD
        RAMPI       OUT, LED11, HEAD
        WAITI       SLOW, PACE

        SETPWMI     LED12, HEAD
        RAMPI       OUT, LED12, HEAD
        WAITI       SLOW, PACE

        SETPWMI     LED13, HEAD
        RAMPI       OUT, LED13, HEAD
        WAITI       SLOW, PACE

        SETPWMI     LED14, HEAD
        RAMPI       OUT, LED14, HEAD
        WAITI       SLOW, PACE

        SETPWMI     LED15, HEAD
        RAMPI       OUT, LED15, HEAD
        WAITI       SLOW, PACE

        SETPWMI     LED16, HEAD
        RAMPI       OUT, LED16, HEAD
        WAITI       SLOW, PACE

        SETPWMI     LED17, HEAD
        RAMPI       OUT, LED17, HEAD
        WAITI       SLOW, PACE

        SETPWMI     LED18, HEAD
        RAMPI       OUT, LED18, HEAD
        WAITI       SLOW, PACE

        SETPWMI     LED19, HEAD
        RAMPI       OUT, LED19, HEAD
        WAITI       SLOW, PACE

        SETPWMI     LED20, HEAD
        RAMPI       OUT, LED20, HEAD
        WAITI       SLOW, PACE

        JP          lap
