; Installs MixChoice for one user without administrator's rights, or for all users with them.
; build.py defines VERSION, APP, ICON and TARGET.
; Silent: setup.exe /S, with /AllUsers if wanted, and /D=folder last if another folder is wanted.

Unicode true
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma
AllowSkipFiles off

!include "FileFunc.nsh"
!include "LogicLib.nsh"
!include "MUI2.nsh"
!include "nsDialogs.nsh"
!include "WinVer.nsh"
!include "WordFunc.nsh"
!include "x64.nsh"

Var AllUsers
Var GivenFolder
Var EveryoneButton

; Windows 10, version 1809, which Qt 6 needs.
!define OLDEST_BUILD 17763

!define CLASSES "Software\Classes"
!define FILE_TYPE "MixChoice.Study"
!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\MixChoice"
; Windows runs the command under this key once for each user, when they next sign in.
!define EACH_USER_KEY "Software\Microsoft\Active Setup\Installed Components\MixChoice"

Name "MixChoice"
OutFile "${TARGET}"
BrandingText "MixChoice ${VERSION}"

VIProductVersion "${VERSION}.0"
VIAddVersionKey "ProductName" "MixChoice"
VIAddVersionKey "FileDescription" "MixChoice installer"
VIAddVersionKey "FileVersion" "${VERSION}"
VIAddVersionKey "LegalCopyright" "The MixChoice authors"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN
!define MUI_FINISHPAGE_RUN_FUNCTION StartMixChoice
!define MUI_UNCONFIRMPAGE_TEXT_TOP "MixChoice will be removed. Your studies stay where they are."
Page custom AskForWhom TakeForWhom
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE "English"

; Windows cannot replace a running program, and refuses to open it for writing.
!macro WaitUntilClosed NAME
  ${DoWhile} ${FileExists} "$INSTDIR\${NAME}"
    ClearErrors
    FileOpen $0 "$INSTDIR\${NAME}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "MixChoice is running. Close it, and then choose Retry." /SD IDCANCEL IDCANCEL`
      SetErrorLevel 2
      Abort
    ${EndIf}
  ${Loop}
!macroend

; Only what the installer wrote is removed, because someone may have saved studies in the same folder.
!macro RemoveProgram
  !insertmacro WaitUntilClosed "mixchoice-app.exe"
  !insertmacro WaitUntilClosed "mixchoice.exe"
  RMDir /r "$INSTDIR\mixchoice-runtime"
  Delete "$INSTDIR\mixchoice-app.exe"
  Delete "$INSTDIR\mixchoice.exe"
  Delete "$INSTDIR\mixchoice-licence.txt"
  RMDir /r "$INSTDIR\mixchoice-notices"
!macroend

!macro Fail MESSAGE
  MessageBox MB_OK|MB_ICONSTOP "${MESSAGE}" /SD IDOK
  SetErrorLevel 2
  Abort
!macroend

; Goes on only with administrator's rights. Without them, PROGRAM is started again, and Windows asks for them.
; The administrator may be somebody else, so once that has ended, this user's own copy is dealt with from here.
!macro NeedAdministrator PROGRAM ARGUMENTS
  UserInfo::GetAccountType
  Pop $0
  ${If} $0 != "Admin"
    ${IfNot} ${Silent}
      ClearErrors
      HideWindow
      ExecShellWait "runas" "${PROGRAM}" "${ARGUMENTS}"
      ${IfNot} ${Errors}
        !ifndef __UNINSTALL__
          ReadRegStr $0 HKLM "${EACH_USER_KEY}" "StubPath"
          ${IfThen} $0 != "" ${|} ExecWait $0 ${|}
        !endif
        Quit
      ${EndIf}
    ${EndIf}
    !insertmacro Fail "This needs an administrator's rights, as it is for all users of this PC."
  ${EndIf}
!macroend

; Removes the copy in FOLDER, if there is one, by its own uninstaller. VERB is "runas" if that needs an administrator.
; _?= keeps the uninstaller in its folder, so that it can be waited for.
!macro RemoveCopy FOLDER VERB
  ${If} "${FOLDER}" != ""
  ${AndIf} ${FileExists} "${FOLDER}\mixchoice-uninstall.exe"
    ExecShellWait "${VERB}" "${FOLDER}\mixchoice-uninstall.exe" "/S _?=${FOLDER}"
    ${If} ${FileExists} "${FOLDER}\mixchoice-app.exe"
      !insertmacro Fail "The copy in ${FOLDER} could not be removed. Close it, or remove it under Installed apps, and install again."
    ${EndIf}
    Delete "${FOLDER}\mixchoice-uninstall.exe"
    RMDir "${FOLDER}"
  ${EndIf}
!macroend

; Points SHCTX, the Start menu and the folder at this user or at all users. An upgrade keeps its folder.
Function ChooseFolder
  ${If} $AllUsers == 1
    SetShellVarContext all
    StrCpy $INSTDIR "$PROGRAMFILES64\MixChoice"
  ${Else}
    SetShellVarContext current
    StrCpy $INSTDIR "$LOCALAPPDATA\Programs\MixChoice"
  ${EndIf}
  ReadRegStr $0 SHCTX "${UNINSTALL_KEY}" "InstallLocation"
  ${If} $GivenFolder != ""
    StrCpy $INSTDIR $GivenFolder
  ${ElseIf} $0 != ""
    StrCpy $INSTDIR $0
  ${EndIf}
FunctionEnd

Function .onInit
  ${IfNot} ${RunningX64}
  ${OrIfNot} ${AtLeastBuild} ${OLDEST_BUILD}
    !insertmacro Fail "MixChoice needs 64-bit Windows 10, version 1809, or later."
  ${EndIf}
  SetRegView 64
  ; NSIS drops a /D that names no valid folder, and would install somewhere else without a word.
  StrCpy $GivenFolder $INSTDIR
  System::Call 'kernel32::GetCommandLine() t .r0'
  ClearErrors
  ${WordFind} $0 " /D=" "E+1}" $1
  ${IfNot} ${Errors}
  ${AndIf} $GivenFolder == ""
    !insertmacro Fail "MixChoice cannot be installed in $1. Choose another folder."
  ${EndIf}
  ${GetParameters} $0
  ClearErrors
  ${GetOptions} $0 "/AllUsers" $1
  ${IfNot} ${Errors}
    StrCpy $AllUsers 1
    !insertmacro NeedAdministrator "$EXEPATH" "/AllUsers"
  ${EndIf}
  Call ChooseFolder
FunctionEnd

Function AskForWhom
  !insertmacro MUI_HEADER_TEXT "Who will use MixChoice?" "Choose whether to install it for you or for everyone."
  nsDialogs::Create 1018
  Pop $0
  ${NSD_CreateRadioButton} 0 10u 100% 12u "Only &me. This needs no administrator."
  Pop $0
  ${NSD_CreateRadioButton} 0 30u 100% 12u "&Everyone who uses this PC. This needs an administrator."
  Pop $EveryoneButton
  ${If} $AllUsers == 1
    ${NSD_Check} $EveryoneButton
  ${Else}
    ${NSD_Check} $0
  ${EndIf}
  nsDialogs::Show
FunctionEnd

Function TakeForWhom
  ${NSD_GetState} $EveryoneButton $AllUsers
  ${If} $AllUsers == 1
    !insertmacro NeedAdministrator "$EXEPATH" "/AllUsers"
  ${EndIf}
  Call ChooseFolder
FunctionEnd

; Through Explorer, the app runs as the user even if the installer runs as an administrator.
Function StartMixChoice
  Exec '"$WINDIR\explorer.exe" "$INSTDIR\mixchoice-app.exe"'
FunctionEnd

Function un.onInit
  SetRegView 64
  ; With /OwnCopy, the copy for all users stays, and this user's own goes, unless it is newer.
  ${GetParameters} $0
  ClearErrors
  ${GetOptions} $0 "/OwnCopy" $1
  ${IfNot} ${Errors}
    ReadRegStr $0 HKCU "${UNINSTALL_KEY}" "DisplayVersion"
    ${VersionCompare} $0 "${VERSION}" $0
    ReadRegStr $1 HKCU "${UNINSTALL_KEY}" "InstallLocation"
    ${If} $0 != 1
    ${AndIf} $1 != $INSTDIR
      !insertmacro RemoveCopy $1 "open"
    ${EndIf}
    SetErrorLevel 0
    Quit
  ${EndIf}
  ReadRegStr $0 HKLM "${UNINSTALL_KEY}" "InstallLocation"
  ${If} $0 == $INSTDIR
    !insertmacro NeedAdministrator "$INSTDIR\mixchoice-uninstall.exe" ""
    SetShellVarContext all
  ${EndIf}
FunctionEnd

; One copy is enough. One for this user would outrank one for all users, and would go on opening studies.
Function RemoveOtherCopies
  ReadRegStr $1 SHCTX "${UNINSTALL_KEY}" "InstallLocation"
  ${If} $1 != $INSTDIR
    !insertmacro RemoveCopy $1 "open"
  ${EndIf}
  ${If} $AllUsers == 1
    ReadRegStr $1 HKCU "${UNINSTALL_KEY}" "InstallLocation"
    !insertmacro RemoveCopy $1 "open"
    Return
  ${EndIf}
  ; Without being asked, one user's installation must not take MixChoice away from the others.
  ReadRegStr $1 HKLM "${UNINSTALL_KEY}" "InstallLocation"
  ${If} $1 != ""
  ${AndIf} ${Cmd} `MessageBox MB_YESNO|MB_ICONQUESTION "MixChoice is already installed for everyone who uses this PC, in $1.$\n$\nReplace that copy? Your studies stay where they are." /SD IDNO IDYES`
    !insertmacro RemoveCopy $1 "runas"
  ${EndIf}
FunctionEnd

Section
  ; No older copy is removed until it is known that the new one can be written.
  ClearErrors
  SetOutPath "$INSTDIR"
  ${IfNot} ${Errors}
    GetTempFileName $0 "$INSTDIR"
  ${EndIf}
  ${If} ${Errors}
    !insertmacro Fail "MixChoice cannot be installed in $INSTDIR. Choose a folder that you may write to."
  ${EndIf}
  Delete $0
  Call RemoveOtherCopies
  !insertmacro RemoveProgram
  ClearErrors
  SetOutPath "$INSTDIR"
  WriteUninstaller "$INSTDIR\mixchoice-uninstall.exe"
  File /r "${APP}\*"
  ${If} ${Errors}
    !insertmacro Fail "Some files could not be written to $INSTDIR. Free some space, and install again."
  ${EndIf}

  ; A shortcut starts in the folder that SetOutPath last named.
  SetOutPath "$DOCUMENTS"
  CreateShortcut "$SMPROGRAMS\MixChoice.lnk" "$INSTDIR\mixchoice-app.exe"
  ; NSIS would cut a long PATH short, so the command gets a prompt of its own and PATH is left alone.
  CreateShortcut "$SMPROGRAMS\MixChoice command prompt.lnk" "$SYSDIR\cmd.exe" '/K set "PATH=$INSTDIR;%PATH%"'

  WriteRegStr SHCTX "${CLASSES}\.mixchoice" "" "${FILE_TYPE}"
  WriteRegStr SHCTX "${CLASSES}\${FILE_TYPE}" "" "MixChoice study"
  WriteRegStr SHCTX "${CLASSES}\${FILE_TYPE}\DefaultIcon" "" "$INSTDIR\mixchoice-app.exe,0"
  WriteRegStr SHCTX "${CLASSES}\${FILE_TYPE}\shell\open\command" "" '"$INSTDIR\mixchoice-app.exe" "%1"'
  ${RefreshShellIcons}

  WriteRegStr SHCTX "${UNINSTALL_KEY}" "DisplayName" "MixChoice"
  WriteRegStr SHCTX "${UNINSTALL_KEY}" "DisplayVersion" "${VERSION}"
  WriteRegStr SHCTX "${UNINSTALL_KEY}" "DisplayIcon" "$INSTDIR\mixchoice-app.exe,0"
  WriteRegStr SHCTX "${UNINSTALL_KEY}" "Publisher" "The MixChoice authors"
  WriteRegStr SHCTX "${UNINSTALL_KEY}" "InstallLocation" "$INSTDIR"
  WriteRegStr SHCTX "${UNINSTALL_KEY}" "UninstallString" '"$INSTDIR\mixchoice-uninstall.exe"'
  ; Without _?= the uninstaller hands over to a copy of itself, and reports success before anything is removed.
  WriteRegStr SHCTX "${UNINSTALL_KEY}" "QuietUninstallString" '"$INSTDIR\mixchoice-uninstall.exe" /S _?=$INSTDIR'
  WriteRegDWORD SHCTX "${UNINSTALL_KEY}" "NoModify" 1
  WriteRegDWORD SHCTX "${UNINSTALL_KEY}" "NoRepair" 1
  ${GetSize} "$INSTDIR\mixchoice-runtime" "/S=0K" $0 $1 $2
  WriteRegDWORD SHCTX "${UNINSTALL_KEY}" "EstimatedSize" $0

  ; Other users' own copies are removed with their own rights, since an administrator must not run what they can change.
  ${If} $AllUsers == 1
    ${WordReplace} "${VERSION}" "." "," "+" $0
    WriteRegStr HKLM "${EACH_USER_KEY}" "" "MixChoice"
    WriteRegStr HKLM "${EACH_USER_KEY}" "Version" $0
    WriteRegStr HKLM "${EACH_USER_KEY}" "StubPath" '"$INSTDIR\mixchoice-uninstall.exe" /S /OwnCopy _?=$INSTDIR'
  ${EndIf}
SectionEnd

Section "Uninstall"
  !insertmacro RemoveProgram
  ; With _?= the uninstaller is running from this file, which then stays for whoever called it to delete.
  Delete "$INSTDIR\mixchoice-uninstall.exe"
  SetOutPath "$TEMP"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\MixChoice.lnk"
  Delete "$SMPROGRAMS\MixChoice command prompt.lnk"

  ReadRegStr $0 SHCTX "${CLASSES}\.mixchoice" ""
  ${If} $0 == "${FILE_TYPE}"
    DeleteRegKey SHCTX "${CLASSES}\.mixchoice"
  ${EndIf}
  DeleteRegKey SHCTX "${CLASSES}\${FILE_TYPE}"
  DeleteRegKey SHCTX "${UNINSTALL_KEY}"
  DeleteRegKey SHCTX "${EACH_USER_KEY}"
  ${RefreshShellIcons}
SectionEnd
