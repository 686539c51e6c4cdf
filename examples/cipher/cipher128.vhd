-- Carlet and Sarkar's filter generator for 128-bit keys. An example, not a recommendation.
-- Its filter: bfhdl emit --family direct --n 119 --m 0 --perm reverse --name filter128 --format vhdl
library ieee;
use ieee.std_logic_1164.all;
use work.tap_lists.all;

entity cipher128 is
  port (
    clk, load : in  std_logic;
    key, iv   : in  std_logic_vector(127 downto 0);
    valid, z  : out std_logic
  );
end entity;

architecture rtl of cipher128 is
  constant W_TAP : natural := 1;
  constant X_TAPS : tap_list := (
    256, 254, 253, 252, 251, 250, 246, 245, 243, 241, 238, 236, 235, 233, 232, 229, 228, 227,
    224, 222, 218, 217, 215, 212, 209, 207, 202, 201, 198, 196, 194, 193, 192, 184, 182, 181,
    178, 177, 176, 172, 170, 168, 167, 163, 161, 159, 156, 155, 154, 151, 149, 145, 143, 142,
    139, 136, 135, 132, 129
  );
  constant Y_TAPS : tap_list := (
    128, 127, 125, 122, 120, 119, 118, 116, 115, 112, 111, 110, 104, 100, 99, 96, 94, 93, 92,
    90, 89, 87, 85, 83, 81, 79, 78, 75, 74, 72, 71, 69, 67, 66, 60, 56, 54, 51, 50, 48, 45, 44,
    42, 41, 37, 36, 33, 32, 31, 30, 27, 24, 22, 20, 17, 13, 11, 5, 4
  );
  constant FEEDBACK : tap_list := (0, 2, 3, 4, 5, 7);
  constant MIXED : tap_list := (
    17, 33, 48, 64, 81, 96, 112, 129, 145, 161, 178, 194, 209, 224, 241, 256
  );

  signal seed, s  : std_logic_vector(256 downto 0);
  signal tapped   : std_logic_vector(118 downto 0);
  signal f, not_f : std_logic;
begin
  tapped <= pick(s, W_TAP & X_TAPS & Y_TAPS);
  filter : entity work.filter128 port map (x => tapped, y => f);
  not_f <= not f;
  z <= not_f;

  seed <= key & iv & "1";
  state : entity work.cipher_state
    generic map (LENGTH => 257, ROUNDS => 256, FEEDBACK => FEEDBACK, MIXED => MIXED)
    port map (clk => clk, load => load, seed => seed, z => not_f, s => s, valid => valid);
end architecture;
