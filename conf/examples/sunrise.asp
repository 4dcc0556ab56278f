; An RGB LED on LED1 to LED3 goes from dark through red and orange to a warm white
; in about 20 s. The program then ends, and the light stays.
;
;     ledctl -d aw9120@1,current=7mA asp run sunrise.asp

RED   = LED1
GREEN = LED2
BLUE  = LED3
SLOW  = 1                               ; times count in units of 16 ms

        SETPWMI     ALL, 0
        SETSTEPTMRI SLOW, RED, 2        ; 48 ms a step
        SETSTEPTMRI SLOW, GREEN, 4      ; 80 ms
        SETSTEPTMRI SLOW, BLUE, 4

        RAMPI       IN, RED, 255        ; full after 12.2 s
        WAITI       SLOW, 250           ; 4 s of red alone
        RAMPI       IN, GREEN, 200      ; takes 16 s
        WAITI       SLOW, 500           ; 8 s towards orange
        RAMPI       IN, BLUE, 100       ; takes 8 s, and so ends with the green
        WAITI       SLOW, 510
        END
