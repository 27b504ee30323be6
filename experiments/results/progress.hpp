#pragma once

#include "results/checkpoint_codec.hpp"
