chipctl-asp(7)

# NAME

chipctl-asp - the assembly language of the AW9120's sequencer

# SYNOPSIS

*ledctl asp assemble* _FILE_ [*-o* _FILE_]++
*ledctl asp disassemble* _FILE_ [*-o* _FILE_]++
*ledctl asp run* _FILE_

# DESCRIPTION

The AW9120 holds a program of up to 256 words of 16 bits, and plays it on its 20
LEDs without the host. This page follows the AW9120 datasheet V1.4. chipctl is
tested against a simulator, and has not been run on a real chip.

Programs from other drivers expect the logarithmic curve that the chip has after
a reset. chipctl sets the linear one, under which their dim levels are much
brighter. Run them with the device setting *curve=log*.

# EXAMPLE

LED1 beats like a heart:

```
SLOW = 1                        ; units of 16 ms
PEAK = 200

      SETPWMI     ALL, 0
      SETSTEPTMRI 0, LED1, 1    ; 1 ms a step
beat: SETPWMI     LED1, PEAK
      RAMPI       OUT, LED1, PEAK
      WAITI       SLOW, 15      ; 240 ms
      SETPWMI     LED1, 120
      RAMPI       OUT, LED1, 120
      WAITI       SLOW, 50      ; 800 ms
      JP          beat
```

_breathe.asp_, _comet.asp_ and _sunrise.asp_ are installed in
_share/chipctl/examples_.

# LANGUAGE

A line holds at most one statement. Commas or spaces separate its operands.
Letter case never matters. A comment runs from *;*, *//* or *#* to the end of
the line. The text may be UTF-8, UTF-16 or Latin-1, with any line ends.

_name_*:*
	A label for the next word, alone or before a statement.

_name_ *=* _value_, _name_ *EQU* _value_, *.equ* _name_, _value_
	A constant. Its value is a number, or a name that is defined above it.
	There are no expressions.

*.word* _value_..., *DW* _value_...
	Words as they are, 0 to 65535.

A number is decimal (31), hex (0x1F, or 1FH with a digit first) or binary
(0b11111 or 11111B). A name has up to 63 bytes of letters, digits, dots and
underscores, and does not start with a digit. An instruction may use a name that
is defined below it. A program has room for 1024 names.

These names are built in, and cannot be defined again. Each is accepted only for
its own kind of operand, where its number will do as well. A channel may also be
the value for a register, as in *LD RA, LED5*. Note that *LED1* is channel 0.

[[ *Operand*
:[ *Names*
:[ *Numbers*
|  Ch
:  LED1 to LED20
:  0 to 19
|  Ch
:  GROUP: the LEDs whose GMSK bit is 0
:  30
|  Ch
:  ALL: every LED that the program controls
:  31
|  Dir
:  OUT, IN
:  0, 1
|  Rx, Ry, Rz
:  RA, RB, RC, RD
:  0 to 3
|  Addr of RDR and WDR
:  R1 to R8
:  0 to 7
|  Addr of RDR and WDR
:  GMSK1 to GMSK3
:  13 to 15

Every fault is reported as _file_:_line_: _cause_, and then nothing is written.

## Listings

The datasheet's example table can be pasted with its heading and its columns. A
number before the instruction is its address, and four hex digits with 0x after
the operands are its machine code. Both must agree with what is assembled. Text
after the machine code is ignored, and so is text that starts with "Address
Label" after a label. An explanation with no machine code before it needs a
numbered line and a tab, or else a comment sign.

# INSTRUCTIONS

_Word_ is the instruction with every operand 0. _Im_ is 0 to 255 unless the
table says otherwise. _Pre_ chooses the unit of time: 0 is 0.5 ms, and 1 is
16 ms.

## Used in published programs

[[ *Instruction*
:[ *Word*
:< *Effect*
|  SETPWMI Ch, Im
:  a000
:  Sets the level.
|  RAMPI Dir, Ch, Im
:  c000
:  Starts to fade by Im steps.
|  SETSTEPTMRI Pre, Ch, Im
:  8000
:  A step takes Im + 1 units; Im is 0 to 63.
|  WAITI Pre, Time
:  3800
:  Waits Time units, 0 to 1023.
|  JP Addr
:  0000
:  Jumps to a label or an address.
|  END Int, Rst
:  3400
:  Stops. Int 1 raises the interrupt, and Rst 1 goes back to the start address. END alone is END 0, 0.

A fade does not hold the program up. It starts from the present level, stops at
0 or 255, and gives way to the next level or fade for its channel. The levels
stay after *END*. The chip does not know where a program stops, so finish with
*JP* or *END*.

## Known from the datasheet alone

[[ *Instruction*
:[ *Word*
:< *Effect*
|  NOP
:  0100
:  Nothing.
|  JPZ Addr
:  0400
:  Jumps if Z is set.
|  JPNZ Addr
:  0500
:  Jumps if Z is clear.
|  JPS Addr
:  0600
:  Jumps if S is set.
|  JPNS Addr
:  0700
:  Jumps if S is clear.
|  LD Rz, Im
:  0800
:  Rz = Im
|  CMPI Rz, Im
:  0c00
:  Sets the flags from Rz - Im.
|  ANDR Rz, Im
:  1000
:  Rz = Rz and Im, with flags.
|  ORR Rz, Im
:  1400
:  Rz = Rz or Im, with flags.
|  RDR Rz, Addr
:  1800
:  Reads a data register into Rz.
|  WDR Rz, Addr
:  1c00
:  Writes Rz to a data register.
|  ADDI Rz, Im
:  2000
:  Rz = Rz + Im, with flags.
|  SUBI Rz, Im
:  2400
:  Rz = Rz - Im, with flags. Also spelt AUBI.
|  ADDR Rz, Rx, Ry
:  2800
:  Rz = Rx + Ry, with flags.
|  SUBR Rz, Rx, Ry
:  2c00
:  Rz = Rx - Ry, with flags.
|  CMPR Rx, Ry
:  3000
:  Sets the flags from Rx - Ry.
|  INTN_MASKOFF
:  3600
:  Allows the interrupt.
|  INTN_MASKON
:  3700
:  Holds the interrupt back.
|  SETPWMR Rx, Ry
:  4000
:  As SETPWMI, with Ch in Rx and Im in Ry.
|  RAMPR Dir, Rx, Ry
:  4200
:  As RAMPI, likewise.
|  SETSTEPTMRR Pre, Rx, Ry
:  4400
:  As SETSTEPTMRI, likewise.

## Guesses

Where the datasheet contradicts itself or is silent, chipctl guesses:

- *AUBI* in table 4 is a misprint for *SUBI*.
- *SUBR* is 2c00, as in table 4. Table 6 gives it the words of *ADDR*.
- *ADDR* and *SUBR* compute from Rx and Ry. Table 6 computes from Rz and Ry.
  With two operands, as in *ADDR RA, RB*, the first is both Rz and Rx, which is
  right either way.
- *JPZ*, *JPNZ*, *JPS* and *JPNS* test the flags of the last instruction that
  set them. Z is set by a result of 0, and S is bit 7 of the result.
- GMSK1 holds LED1 to LED8, GMSK2 LED9 to LED12, and GMSK3 LED13 to LED20, each
  from bit 0.

# FILES

_FILE_ may be *-* for the standard input or output. Its content tells its form:

Hex
	Text of words with four hex digits each, as *assemble* prints them. 0x,
	comments and several words on a line are allowed. After 0x, a word may have
	fewer digits.

C array
	One array as a driver's source has it, with its declaration, braces and
	comments, such as *int code[] = {0xbf00, 0x2};*. Its words must be plain
	numbers, which are decimal without 0x. The program is as long as the list,
	whatever length is declared.

Source
	Any other text. *disassemble* refuses it.

Binary
	Big-endian words and nothing else, as *assemble -o* writes them. A file
	that reads as text is never taken for binary, even if it has faults.

The output of *disassemble* assembles to the same words. It has labels for the
targets of jumps, and a remark with each word's address, value and effect. It
uses *.word* for a word that is no instruction, has don't-care bits set, or
names a channel or data register that does not exist.

With *--json*, *assemble* prints {"ok": true, "words": [...]}, with the words as
numbers. *disassemble* prints {"ok": true, "lines": [...]}, where each line has
"address", "word", "label" (or null), "instruction" and "remark". A faulty input
gives {"ok": false, "faults": [...]}, each with "file", "line" (0 for the whole
file) and "message".

# SEE ALSO

*ledctl*(1)
