chipctl-asp(7)

# NAME

chipctl-asp - the assembly language of the AW9120's sequencer

# SYNOPSIS

*ledctl asp assemble* _FILE_ [*-o* _FILE_]++
*ledctl asp disassemble* _FILE_ [*-o* _FILE_]++
*ledctl asp run* _FILE_

# DESCRIPTION

The AW9120 holds a program of up to 256 words of 16 bits, and plays it on its 20
LEDs without the host. This page follows the AW9120 datasheet V1.4. chipctl has not
run on a real chip.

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
the value for a register, as in *LD RA, LED5*.

- _Ch_ is *LED1* to *LED20* (0 to 19), *GROUP* (30) for the LEDs whose GMSK bit is
  0, or *ALL* (31) for every LED that the program controls.
- _Dir_ is *OUT* (0) or *IN* (1).
- _Rx_, _Ry_ and _Rz_ are *RA* to *RD* (0 to 3).
- The _Addr_ of RDR and WDR is *R1* to *R8* (0 to 7), or *GMSK1* to *GMSK3* (13 to 15).

Every fault is reported as _file_:_line_: _cause_, and then nothing is written.

## Listings

The datasheet's example table can be pasted with its heading and its columns. A
number before the instruction is its address, and four hex digits with 0x after
the operands are its machine code. Both must agree with what is assembled. Text
after the machine code is ignored, and so is text that starts with "Address
Label" after a label. An explanation with no machine code before it needs a
numbered line and a tab, or else a comment sign.

# INSTRUCTIONS

The hex number is the instruction's word with every operand 0. _Im_ is 0 to 255
unless stated. _Pre_ chooses the unit of time: 0 is 0.5 ms, and 1 is 16 ms.

## Used in published programs

*SETPWMI* _Ch_, _Im_ (a000)
	Sets the level.

*RAMPI* _Dir_, _Ch_, _Im_ (c000)
	Starts to fade by _Im_ steps, without holding the program up. A fade starts
	from the present level, stops at 0 or 255, and ends at the next level or fade
	for its channel.

*SETSTEPTMRI* _Pre_, _Ch_, _Im_ (8000)
	A step takes _Im_ + 1 units; _Im_ is 0 to 63.

*WAITI* _Pre_, _Time_ (3800)
	Waits 0 to 1023 units.

*JP* _Addr_ (0000)
	Jumps to a label or an address.

*END* [_Int_, _Rst_] (3400)
	Stops, and the levels stay. _Int_ 1 raises the interrupt, and _Rst_ 1 goes
	back to the start address. A program that could run past its last word is
	loaded with an *END* after it, if there is room.

## Known from the datasheet alone

*NOP* (0100)
	Does nothing.

*JPZ* (0400), *JPNZ* (0500), *JPS* (0600), *JPNS* (0700) _Addr_
	Jump if Z is set, Z is clear, S is set, or S is clear.

*LD* _Rz_, _Im_ (0800)
	Rz = Im.

*ANDR* (1000), *ORR* (1400), *ADDI* (2000), *SUBI* (2400) _Rz_, _Im_
	Rz = Rz and, or, plus or minus Im, with flags.

*ADDR* (2800), *SUBR* (2c00) _Rz_, _Rx_, _Ry_
	Rz = Rx plus or minus Ry, with flags.

*CMPI* _Rz_, _Im_ (0c00), *CMPR* _Rx_, _Ry_ (3000)
	Set the flags from the first minus the second.

*RDR* (1800), *WDR* (1c00) _Rz_, _Addr_
	Read a data register into Rz, or write Rz to one.

*INTN_MASKOFF* (3600), *INTN_MASKON* (3700)
	Allow the interrupt, or hold it back.

*SETPWMR* _Rx_, _Ry_ (4000), *RAMPR* _Dir_, _Rx_, _Ry_ (4200), *SETSTEPTMRR* _Pre_, _Rx_, _Ry_ (4400)
	As *SETPWMI*, *RAMPI* and *SETSTEPTMRI*, with Ch in Rx and Im in Ry.

## Guesses

Where the datasheet contradicts itself or is silent, chipctl guesses:

- *AUBI* in table 4 is a misprint for *SUBI*. Both spellings work.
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

The output of *disassemble* assembles to the same words. It uses *.word* for any
that no instruction would give.

With *--json*, *assemble* prints {"ok": true, "words": [...]}, with the words as
numbers. *disassemble* prints {"ok": true, "lines": [...]}, where each line has
"address", "word", "label" (or null), "instruction" and "remark". A faulty input
gives {"ok": false, "faults": [...]}, each with "file", "line" (0 for the whole
file) and "message".

# SEE ALSO

*ledctl*(1)
