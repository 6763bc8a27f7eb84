#pragma once
// Programs that use the library catch these errors too, so their header is installed with it.

#include <decant/errors.hpp>
