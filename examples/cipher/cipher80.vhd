-- Carlet and Sarkar's filter generator for 80-bit keys. An example, not a recommendation.
-- Its filter: bfhdl emit --family direct --n 75 --m 0 --perm reverse --name filter80 --format vhdl
library ieee;
use ieee.std_logic_1164.all;
use work.tap_lists.all;

entity cipher80 is
  port (
    clk, load : in  std_logic;
    key, iv   : in  std_logic_vector(79 downto 0);
    valid, z  : out std_logic
  );
end entity;

architecture rtl of cipher80 is
  constant W_TAP : natural := 3;
  constant X_TAPS : tap_list := (
    162, 161, 159, 157, 155, 153, 152, 150, 147, 146, 144, 141, 140, 137, 136, 133, 130, 129,
    128, 127, 125, 123, 113, 112, 111, 109, 108, 104, 103, 101, 99, 93, 92, 90, 89, 84, 83
  );
  constant Y_TAPS : tap_list := (
    82, 81, 80, 79, 78, 77, 76, 75, 67, 65, 62, 59, 58, 57, 55, 53, 50, 49, 45, 44, 41, 34, 33,
    32, 30, 27, 26, 21, 17, 16, 14, 13, 10, 9, 8, 7, 4
  );
  constant FEEDBACK : tap_list := (0, 3, 6, 7);
  constant MIXED : tap_list := (
    30, 42, 55, 67, 84, 90, 104, 114, 130, 138, 150, 162
  );

  signal seed, s  : std_logic_vector(162 downto 0);
  signal tapped   : std_logic_vector(74 downto 0);
  signal f, not_f : std_logic;
begin
  tapped <= pick(s, W_TAP & X_TAPS & Y_TAPS);
  filter : entity work.filter80 port map (x => tapped, y => f);
  not_f <= not f;
  z <= not_f;

  seed <= key & iv & "101";
  state : entity work.cipher_state
    generic map (LENGTH => 163, ROUNDS => 160, FEEDBACK => FEEDBACK, MIXED => MIXED)
    port map (clk => clk, load => load, seed => seed, z => not_f, s => s, valid => valid);
end architecture;
