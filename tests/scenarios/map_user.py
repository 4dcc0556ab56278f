"""A user of `ledctl map` who sees only the models' pins: map_user.py SEED CHANNELS ADDRESS.

Wires a random board to the chip `top` on bus 1, answers with slips, and checks the printed lights.
$LEDCTL and $FAKE_I2C are the commands. The lights are left in lights.ini, and checks.txt has a
line for each LED: a target, a value that lights that LED alone, and its pin.
"""

import os
import random
import shlex
import subprocess
import sys

VALUES = {"r": "ff0000", "g": "00ff00", "b": "0000ff", "w": "000000ff"}
SLIPS = ["7", "0 r", "2 x", "g", "two words", "all", "top", "ring", "a:b"]


def wire(dice: random.Random, channels: int, seed: int) -> dict[int, str]:
    """Returns the right answer for each pin that has an LED."""
    letters = list(["rgb", "rgbw", "rgb", "rg"][seed % 4])
    dice.shuffle(letters)
    singles = dice.randint(0, 2)
    most = (channels - singles) // len(letters)
    pixels = dice.randint((most + 1) // 2, most)
    answers = [f"{pixel + 1} {letter}" for pixel in range(pixels) for letter in letters]
    answers += [f"led{number}" for number in range(singles)]
    pins = dice.sample(range(1, channels + 1), len(answers))
    if seed % 3:
        pins.sort(reverse=seed % 3 == 2)
    return dict(zip(pins, answers))


def lit_pin(address: str) -> int:
    table = subprocess.check_output([os.environ["FAKE_I2C"], "pins", "1", address], text=True)
    rows = [[float(cell) for cell in row.split()] for row in table.splitlines()]
    lit = [row for row in rows if row[1] > 0]
    assert len(lit) == 1, table
    assert 3 < lit[0][1] <= 5.05, f"{lit[0][1]} mA is not both visible and safe"
    return int(lit[0][0])


def interview(dice: random.Random, board: dict[int, str], address: str) -> None:
    with open("lights.ini", "w") as lights, subprocess.Popen(
        shlex.split(os.environ["LEDCTL"]) + ["map"],
        stdin=subprocess.PIPE,
        stdout=lights,
        stderr=subprocess.PIPE,
        text=True,
        bufsize=1,
    ) as ledctl:
        assert ledctl.stdin and ledctl.stderr
        for line in ledctl.stderr:
            print(line, end="")
            if "what lit?" not in line:
                continue
            answer = board.get(lit_pin(address), "")
            answer = dice.choices([answer, dice.choice(SLIPS), "-"], [10, 1, 1])[0]
            print(">", answer)
            print(answer, file=ledctl.stdin)
    assert ledctl.returncode == 0


def main() -> None:
    seed = int(sys.argv[1])
    dice = random.Random(seed)
    board = wire(dice, int(sys.argv[2]), seed)
    interview(dice, board, sys.argv[3])
    with open("checks.txt", "w") as checks:
        for pin, answer in board.items():
            pixel, _, letter = answer.partition(" ")
            print(f"ring:{pixel} {VALUES[letter]}" if letter else f"{answer} on", pin, file=checks)


main()
