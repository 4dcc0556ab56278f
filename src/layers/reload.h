/* Carries a layer over to a new configuration. It keeps its place, its phase and its fade. */
#pragma once

#include "layers/stack.h"

layer_carrier reload_carry;
